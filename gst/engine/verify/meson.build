sources = files(
  'bars.cpp', 'chain_model.cpp', 'chart_checks.cpp', 'chart_view.cpp', 'colour_readings.cpp', 'reference_frame.cpp',
  'sampling.cpp', 'sequence_checker.cpp', 'lip_sync.cpp', 'pip_finder.cpp', 'verdict.cpp', 'verifier.cpp',
)
