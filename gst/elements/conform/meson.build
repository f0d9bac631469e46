sources = files(
  'chain_bin.cpp', 'deinterlace.cpp', 'ends.cpp', 'interlace.cpp', 'ituconform.cpp', 'pace.cpp',
  'reframe.cpp', 'route.cpp', 'stock.cpp',
)
