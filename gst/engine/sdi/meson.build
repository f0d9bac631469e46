sources = files(
  'analogue/interpolator.cpp', 'analogue/sync.cpp', 'analogue/encoder.cpp',
  'ancillary/caption_queue.cpp', 'ancillary/cdp.cpp', 'ancillary/packets.cpp',
  'ancillary/payloads.cpp', 'raster/checker.cpp', 'raster/crc.cpp', 'raster/raster_errors.cpp',
  'raster/decoder.cpp', 'raster/encoder.cpp', 'raster/line_finder.cpp', 'raster/packing.cpp',
  'raster/picture_writer.cpp',
)
kernel_sources += files('kernels/kernels.cpp')
highway_sources += files('kernels/highway.cpp')
