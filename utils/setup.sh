# Shell functions for utils/quickstart, utils/test and .ci/run. Source this from the top of the tree.

build=${RECONFIGURE_BUILD:-build}
llvm=${RECONFIGURE_LLVM_VERSION:-19}

build_packages=(cmake ninja-build ccache g++ python3 python3-kconfiglib libz3-dev libgtest-dev file
  "clang-$llvm" "libclang-$llvm-dev" "libclang-cpp$llvm-dev" "libclang-rt-$llvm-dev" "llvm-$llvm-dev" "llvm-$llvm-tools")
test_packages=(git make meson autoconf automake libstb-dev duktape-dev cppcheck frama-c-base gcc-arm-none-eabi
  libnewlib-arm-none-eabi qemu-system-arm)

# Installs those of the named Debian packages that are missing.
install_packages() {
  if ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian. The equivalents of these packages are needed: $*" >&2
    return
  fi
  local package missing=() as_root=()
  for package in "$@"; do
    [[ $(dpkg-query -W -f='${db:Status-Status}' "$package" 2>/dev/null) == installed* ]] || missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  ((EUID == 0)) || as_root=(sudo)
  echo "Installing ${missing[*]}"
  "${as_root[@]}" apt-get -qq update
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq install --no-install-recommends "${missing[@]}" >/dev/null
}

# Passes its arguments to CMake.
configure() {
  cmake -G Ninja -S . -B "$build" --log-level=WARNING -DRECONFIGURE_LLVM_VERSION="$llvm" "$@"
}

passed=0
failed=0

# Runs a command and adds up the results in its output, in the form of GoogleTest, of lit, or "N passed, N failed".
# A command that fails, or that runs no test, counts as at least one failure.
tally() {
  local log status=0 good bad
  log=$(mktemp)
  echo "== $*"
  "$@" 2>&1 | tee "$log" || status=$?
  read -r good bad < <(awk '
    /^[0-9]+ passed, [0-9]+ failed/             { good = $1; bad = $3 }
    /^\[  PASSED  \] [0-9]+ test/               { good = $4 }
    /^\[  FAILED  \] [0-9]+ test/               { bad = $4 }
    /^  Passed *: +[0-9]+ \(/                   { good = $(NF - 1) }
    /^  (Failed|Unresolved|Timed Out) *: +[0-9]+ \(/ { bad += $(NF - 1) }
    END { print good + 0, bad + 0 }' "$log")
  rm "$log"
  if ((bad == 0 && (status != 0 || good == 0))); then
    bad=1
  fi
  passed=$((passed + good))
  failed=$((failed + bad))
}

finish() {
  echo "$passed passed, $failed failed"
  exit $((failed > 0))
}
