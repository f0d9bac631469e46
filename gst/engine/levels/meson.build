sources = files(
  'level_model.cpp', 'highlight.cpp', 'legalizer.cpp', 'limits.cpp', 'residual_legalizer.cpp', 'meter.cpp',
  'level_stats.cpp', 'knee.cpp', 'gamut_scanner.cpp', 'level_summary.cpp', 'range_check.cpp', 'row_cache.cpp',
  'legalizer_context.cpp',
)
kernel_sources += files('kernels/kernels.cpp')
highway_sources += files('kernels/highway.cpp')
