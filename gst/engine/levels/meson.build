sources = files(
  'desaturate.cpp', 'gamut_scanner.cpp', 'headroom.cpp', 'highlight.cpp', 'knee.cpp', 'legalizer.cpp',
  'legalizer_context.cpp', 'level_model.cpp', 'level_stats.cpp', 'level_summary.cpp', 'light_meter.cpp', 'limits.cpp',
  'meter.cpp', 'pixel_reader.cpp', 'range_check.cpp', 'residual_legalizer.cpp', 'row_cache.cpp',
)
kernel_sources += files('kernels/kernels.cpp')
highway_sources += files('kernels/highway.cpp')
