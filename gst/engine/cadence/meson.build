sources = files(
  'deinterlacer.cpp', 'field_comparer.cpp', 'relabeller.cpp', 'scan_judge.cpp', 'tracker.cpp',
  'weave.cpp',
)
kernel_sources += files('kernels/kernels.cpp')
highway_sources += files('kernels/highway.cpp')
