sources = files(
  'bars.cpp', 'chain_model.cpp', 'reference_frame.cpp', 'chart_checks.cpp', 'chart_view.cpp',
  'sampling.cpp', 'sequence_checker.cpp', 'verdict.cpp', 'verifier.cpp',
)
