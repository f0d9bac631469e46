sources = files(
  'blender.cpp', 'block_search.cpp', 'compensator.cpp', 'instant_vectors.cpp', 'motion_picture.cpp',
  'pair_motion.cpp', 'still_mask.cpp', 'tile_renderer.cpp',
)
kernel_sources += files('kernels/kernels.cpp')
highway_sources += files('kernels/highway.cpp')
