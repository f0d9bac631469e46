sources = files(
  'gauge.cpp', 'highlight.cpp', 'legalizer.cpp', 'limits.cpp', 'mender.cpp', 'meter.cpp',
  'passage.cpp', 'pixelwise.cpp', 'probe.cpp', 'programme.cpp', 'range_check.cpp', 'sheet.cpp',
  'workpiece.cpp',
)
kernel_sources += files('kernels/kernels.cpp')
highway_sources += files('kernels/highway.cpp')
