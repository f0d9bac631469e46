sources = files(
  'buffers_test.cpp', 'dynamic_range_test.cpp', 'hardened_test.cpp', 'itusystem_test.cpp', 'itutestsrc_caps_test.cpp',
  'itutestsrc_time_test.cpp', 'level_streams_test.cpp', 'limited_range_test.cpp',
  'messages_test.cpp', 'negotiation_test.cpp', 'planted_test.cpp', 'soak_test.cpp', 'streaming_test.cpp',
  'stress_test.cpp', 'threads_test.cpp',
)
