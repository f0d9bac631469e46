sources = files(
  'channel_reader.cpp', 'colour_displays.cpp', 'graticule.cpp', 'level_displays.cpp', 'trace_buffer.cpp',
  'scope.cpp',
)
