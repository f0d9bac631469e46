sources = files(
  'exhaustive_test.cpp', 'formats_test.cpp', 'hdr_test.cpp', 'light_path_test.cpp',
  'light_test.cpp', 'quality_test.cpp', 'values_test.cpp',
)
