sources = files(
  'element.cpp', 'filter.cpp', 'generator.cpp', 'rate_converter.cpp', 'reading.cpp', 'schedule.cpp',
  'stream_element.cpp', 'video_stream_element.cpp',
)
