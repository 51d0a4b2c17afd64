# The lit suite: every .c and .test file under test/ and examples/, except in folders named Inputs.
#
#   build/bin/lit -v test/Rules/Switches       some tests
#   build/bin/lit -Dvia=plugin test/Rules      the same through the plugin
#   utils/test                                 everything
#
# Substitutions, besides lit's own (%s, %S, %t):
#
#   %reconfigure   the tool
#   %capped        runs a command with 2 GB and a minute of processor time, unless it is sanitized
#   %plugin        the plugin's library, as in -fplugin=%plugin
#   %clang, %gcc   the Clang that the project is built against, and GCC
#   %other_clang   another version of Clang, with `REQUIRES: other-clang`
#   %compare       utils/compare.py: rewrites a family, holds it against every variant, and prints the
#                  findings and the program. It works in the folder %t.compare, and goes through the
#                  plugin under -Dvia=plugin. A typical test is
#                      // RUN: %compare %s --gcc | FileCheck %s
#   %python        Python 3
#   %cmake         CMake
#   %root, %build  the top of the source tree, and of the build tree
#
# FileCheck, not, count and split-file are LLVM's. A test that needs an optional program says so with
# `REQUIRES: NAME`; OPTIONAL_PROGRAMS has the names. `root` holds for the superuser, `x86` on x86-64, and
# `sanitizer` in a build with RECONFIGURE_SANITIZE.

import glob
import os
import shlex
import shutil

import lit.formats

OPTIONAL_PROGRAMS = ["gcc", "frama-c", "cppcheck", "cbmc", "chromium", "slurmctld", "make", "bear", "meson", "dpkg-deb",
                     "automake", "git", "arm-none-eabi-gcc", "qemu-system-arm", "flex", "bison"]

config = globals()["config"]
lit_config = globals()["lit_config"]

if "build" not in lit_config.params:
    lit_config.fatal("run the tests with bin/lit from the build folder")
root = os.path.dirname(os.path.abspath(__file__))
build = lit_config.params["build"]
llvm = lit_config.params["llvm"]
python = lit_config.params["python"]
tool = os.path.join(build, "bin", "clang-reconfigure")
plugin = os.path.join(build, "lib", "libReconfigure.so")
clang = os.path.join(llvm, "clang")
via_plugin = lit_config.params.get("via") == "plugin"

config.name = "reconfigure-plugin" if via_plugin else "reconfigure"
config.test_format = lit.formats.ShTest(execute_external=True)
config.suffixes = [".c", ".test"]
config.excludes = ["Inputs", "unit"]
config.test_source_root = root
config.test_exec_root = os.path.join(build, "lit", config.name)

compare = [python, os.path.join(root, "utils", "compare.py"), f"--tool={tool}", f"--clang={clang}"]
if via_plugin:
    compare.append(f"--plugin={plugin}")
config.substitutions += [
    (r"%reconfigure\b", shlex.quote(tool)),
    (r"%capped\b", "env" if lit_config.params.get("sanitize") else "prlimit --as=2147483648 --cpu=60"),
    (r"%plugin\b", shlex.quote(plugin)),
    (r"%clang\b", shlex.quote(clang)),
    (r"%gcc\b", "gcc"),
    (r"%compare\b", shlex.join(compare) + " --keep=%t.compare"),
    (r"%python\b", shlex.quote(python)),
    (r"%cmake\b", shlex.quote(lit_config.params["cmake"])),
    (r"%root\b", shlex.quote(root)),
    (r"%build\b", shlex.quote(build)),
]

config.environment["PATH"] = os.pathsep.join([os.path.dirname(tool), llvm, config.environment["PATH"]])
config.environment["PYTHONPYCACHEPREFIX"] = os.path.join(build, "pycache")

config.available_features.update(name for name in OPTIONAL_PROGRAMS if shutil.which(name))
others = [path for path in sorted(glob.glob("/usr/lib/llvm-*/bin/clang")) if not os.path.samefile(path, clang)]
if others:
    config.available_features.add("other-clang")
    config.substitutions.append((r"%other_clang\b", others[-1]))
if os.path.exists("/usr/src/linux-source-6.1.tar.xz"):
    config.available_features.add("linux-source")
if os.geteuid() == 0:
    config.available_features.add("root")
if os.uname().machine == "x86_64":
    config.available_features.add("x86")
if lit_config.params.get("sanitize"):
    config.available_features.add("sanitizer")
    # A sanitized plugin cannot be loaded into an ordinary Clang.
    config.excludes.append("Plugin")
