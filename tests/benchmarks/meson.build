benchmark_program = executable(
  'itu-benchmark',
  files('element.cpp', 'main.cpp'),
  dependencies: support_dep,
)
benchmark(
  'orc',
  benchmark_program,
  env: test_env + {'GST_ITU_BACKEND': 'orc'},
  depends: plugin,
  timeout: 600,
  verbose: true,
)
