sources = files(
  'colour_messages.cpp', 'element.cpp', 'timed_source.cpp', 'unread_messages.cpp', 'filter.cpp', 'frame_scheduler.cpp', 'generator.cpp',
  'rate_converter.cpp', 'stream_element.cpp', 'video_stream_element.cpp',
)
