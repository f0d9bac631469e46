sources = files(
  'channel_reader.cpp', 'colour_displays.cpp', 'graticule.cpp', 'level_displays.cpp', 'scope.cpp',
  'trace_buffer.cpp',
)
kernel_sources += files('kernels/kernels.cpp')
highway_sources += files('kernels/highway.cpp')
