sources = files(
  'captions_test.cpp', 'psf_test.cpp', 'pulldown_test.cpp', 'pullup_test.cpp', 'retime_test.cpp',
)
