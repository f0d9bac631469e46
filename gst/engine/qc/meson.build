sources = files(
  'borders.cpp', 'colour_samples.cpp', 'fields.cpp', 'finding.cpp', 'flashes.cpp', 'inspector.cpp', 'levels.cpp',
  'lineup.cpp', 'repeats.cpp', 'rules.cpp', 'run_finder.cpp', 'stillness.cpp', 'timing.cpp', 'upconversion.cpp',
)
# These are plain loops that must be vectorised whatever the build type.
kernel_sources += files('luma_picture.cpp', 'row_pattern.cpp')
