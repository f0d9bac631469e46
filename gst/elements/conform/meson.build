sources = files(
  'film_finder.cpp', 'ituconform.cpp', 'interpolator.cpp', 'tick_pictures.cpp',
  'output_caps.cpp', 'output_grid.cpp', 'picture_sources.cpp', 'renderer.cpp', 'route.cpp',
)
