#!/bin/bash
# Stands in for a compiler, archiver or linker while make runs: it logs the command, and writes a placeholder for the
# output. A placeholder is a script that makes the real file, so a generator is built if the makefile runs it.
#
#   RECONFIGURE_PATH     the path without this script
#   RECONFIGURE_LIBTOOL  the project's libtool
#   RECONFIGURE_LOG      gets the folder, the number of words and the words of each command, each ended by a null
#   RECONFIGURE_REAL     set while a placeholder makes its file
#   RECONFIGURE_DRY      set if a placeholder that is run does nothing
#   RECONFIGURE_PROGRAMS a folder with finished programs, which are copied to their places below RECONFIGURE_TOP

tool=${0##*/}
heading=$'#!/bin/bash\n# A placeholder.\n'

is_placeholder() {
  local start
  [[ -f $1 ]] && IFS= read -r -d '' -n ${#heading} start <"$1" && [[ $start == "$heading" ]]
}

output='' depfile='' previous='' compiles='' asks='' inputs=() folders=()
for word; do
  case $previous in
    -o) output=$word ;;
    -MF) depfile=$word ;;
    -MT | -MQ | -include | -x | -I | -D | -rpath) ;;
    *)
      case $word in
        -c) compiles=1 ;;
        -E | -S | -M | -MM | - | -fsyntax-only | --version | --help | -print-* | --print-* | -dump*) asks=1 ;;
        --mode=compile | --mode=link) ;;
        --mode=*) asks=1 ;;
        -Wp,-MD,* | -Wp,-MMD,*) depfile=${word##*,} ;;
        -o?*) output=${word#-o} ;;
        -L?*) folders+=("${word#-L}") ;;
        -l?*) for folder in "${folders[@]}"; do inputs+=("$folder/lib${word#-l}".{a,so}); done ;;
        -*) ;;
        *) inputs+=("$word") ;;
      esac
      ;;
  esac
  previous=$word
done

outputs=("$output")
case -$tool- in
  *-ar-*)
    [[ $1 == *[rq]* ]] || asks=1
    [[ $1 == -* ]] || inputs=("${inputs[@]:1}")
    outputs=("${inputs[0]}") inputs=("${inputs[@]:1}")
    [[ ${inputs[0]} ]] || inputs=("")
    ;;
  *-ranlib-* | *-size-* | *-objdump-*) outputs=() ;;
  *-strip-*) [[ $output ]] || outputs=() ;;
  *-objcopy-*) is_placeholder "$word" && outputs=() || outputs=("$word") ;;
  *)
    if [[ ! $output && $compiles ]]; then
      outputs=()
      for input in "${inputs[@]##*/}"; do outputs+=("${input%.*}.o"); done
    elif [[ ! $output ]]; then
      outputs=(a.out)
    fi
    ;;
esac

# The makefile's own questions, as in $(shell ...), need true answers.
if [[ $RECONFIGURE_REAL || $asks || -p /dev/stdout || $output == /dev/null || ${#inputs[@]} == 0 ]]; then
  for input in "${inputs[@]}"; do
    if is_placeholder "$input"; then RECONFIGURE_REAL=1 bash "$input" || exit; fi
  done
  if [[ $RECONFIGURE_REAL ]] && is_placeholder "${outputs[0]}"; then rm "${outputs[0]}"; fi
  PATH=$RECONFIGURE_PATH
  [[ $tool == libtool ]] && exec bash "$RECONFIGURE_LIBTOOL" "$@"
  exec "$tool" "$@"
fi

printf '%s\0' "$PWD" $(($# + 1)) "$tool" "$@" >>"$RECONFIGURE_LOG"
[[ $depfile ]] && printf '%s: %s\n' "${outputs[0]}" "${inputs[-1]}" >"$depfile"
printf -v command '%q ' "$0" "$@"
for output in "${outputs[@]}"; do
  [[ $output == /* ]] || output=$PWD/$output
  finished=$RECONFIGURE_PROGRAMS/${output#"$RECONFIGURE_TOP"/}
  if [[ $RECONFIGURE_PROGRAMS && ! $compiles && -f $finished ]]; then
    cp -f "$finished" "$output" || exit
    continue
  fi
  if [[ -$tool- != *-ar-* ]] || ! is_placeholder "$output"; then
    # shellcheck disable=SC2016
    printf '%s[[ $RECONFIGURE_DRY ]] && exit\n' "$heading" >"$output" || exit
  fi
  printf '(cd %q && RECONFIGURE_REAL=1 %s) >&2 || exit\n' "$PWD" "$command" >>"$output"
  if [[ ! $compiles && -$tool- != *-ar-* ]]; then
    # shellcheck disable=SC2016
    printf '[[ $RECONFIGURE_REAL ]] || exec %q "$@"\n' "$output" >>"$output"
    chmod +x "$output"
  fi
done
exit 0
