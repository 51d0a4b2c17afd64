- id: clang-reconfigure
  name: check all configurations
  description: Reports what a change breaks in any configuration. It runs the clang-reconfigure that is installed.
  entry: sh -c 'exec clang-reconfigure --check --since="${PRE_COMMIT_FROM_REF:-HEAD}" "$@"' --
  language: system
  pass_filenames: false
  require_serial: true
  always_run: true
  stages: [pre-commit, pre-push]
