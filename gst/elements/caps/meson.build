sources = files(
  'colour_tags.cpp', 'fields.cpp', 'generator_caps.cpp', 'hdr_metadata.cpp', 'mixer_caps.cpp', 'output_choice.cpp', 'signal_caps.cpp',
  'size_choice.cpp', 'system_caps.cpp', 'timing.cpp', 'video_caps.cpp',
)
