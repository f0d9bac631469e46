sources = files(
  'analogue_timing_test.cpp', 'analogue_video_test.cpp', 'payloads_test.cpp',
  'raster_decoder_test.cpp', 'raster_encoder_test.cpp',
)
