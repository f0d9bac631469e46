sources = files(
  'analogue/encoder.cpp', 'analogue/interpolator.cpp', 'analogue/sync.cpp',
  'ancillary/caption_queue.cpp', 'ancillary/cdp.cpp', 'ancillary/packets.cpp',
  'ancillary/payloads.cpp', 'raster/checker.cpp', 'raster/crc.cpp', 'raster/decoder.cpp',
  'raster/encoder.cpp', 'raster/line_finder.cpp', 'raster/picture_writer.cpp',
  'raster/raster_errors.cpp',
)
kernel_sources += files('kernels/kernels.cpp')
highway_sources += files('kernels/highway.cpp')
