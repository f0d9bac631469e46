sources = files(
  'deinterlacer.cpp', 'field_comparer.cpp', 'field_motion.cpp', 'input_offset.cpp', 'scan_detection.cpp',
  'timecode_mapper.cpp', 'tracker.cpp', 'weave.cpp',
)
kernel_sources += files('kernels/kernels.cpp')
highway_sources += files('kernels/highway.cpp')
