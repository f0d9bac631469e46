sources = files(
  'channels.cpp', 'colour_displays.cpp', 'face.cpp', 'level_displays.cpp', 'phosphor.cpp',
  'scope.cpp',
)
