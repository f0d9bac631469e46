sources = files(
  'deinterlacer.cpp', 'field_comparer.cpp', 'timecode_mapper.cpp', 'scan_detection.cpp', 'tracker.cpp',
  'weave.cpp',
)
kernel_sources += files('kernels/kernels.cpp')
highway_sources += files('kernels/highway.cpp')
