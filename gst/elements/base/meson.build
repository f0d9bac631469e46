sources = files(
  'colour_messages.cpp', 'element.cpp', 'unread_messages.cpp', 'filter.cpp', 'frame_scheduler.cpp', 'generator.cpp',
  'rate_converter.cpp', 'stream_element.cpp', 'video_stream_element.cpp',
)
