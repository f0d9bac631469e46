sources = files(
  'ituconform.cpp', 'output_caps.cpp', 'output_grid.cpp', 'picture_sources.cpp', 'renderer.cpp', 'route.cpp',
)
