# Every build compiles the targets, so that they keep up with the code. Only Clang can link them.
foreach name : ['ancillary', 'cube', 'raster', 'rtp', 'tags'] + (has_files ? ['headers'] : [])
  target = static_library(
    'itu-fuzz-' + name,
    files('entry.cpp', name + '.cpp'),
    include_directories: tests_includes,
    dependencies: engine_dep,
  )
  if get_option('fuzzers')
    executable(
      'fuzz-' + name,
      link_whole: target,
      link_with: name == 'headers' ? file_libraries : element_libraries,
      link_args: '-fsanitize=fuzzer',
      dependencies: engine_dep,
    )
  endif
endforeach
