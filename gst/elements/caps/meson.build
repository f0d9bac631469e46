sources = files(
  'colour_tags.cpp', 'output_choice.cpp', 'signal_caps.cpp', 'generator_caps.cpp', 'system_caps.cpp',
  'timing.cpp', 'video_caps.cpp',
)
