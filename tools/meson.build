tools_includes = include_directories('.')
tools_library = static_library(
  'itu-tools',
  files(
    'common/demuxers.cpp',
    'common/extent.cpp',
    'common/file_run.cpp',
    'common/files.cpp',
    'common/pipeline.cpp',
    'common/quicktime_tags.cpp',
  ),
  include_directories: itu_includes,
  dependencies: gst_deps,
)

tools = [
  executable(
    'gst-itu',
    files(
      'commands/check.cpp',
      'commands/command.cpp',
      'commands/conform.cpp',
      'commands/generate.cpp',
      'commands/sound.cpp',
      'commands/systems.cpp',
      'commands/transcode.cpp',
      'commands/verify.cpp',
      'main.cpp',
    ),
    cpp_args: identity_args,
    include_directories: itu_includes,
    link_with: tools_library,
    dependencies: itu_dep,
    install: true,
    install_rpath: '$ORIGIN/..' / get_option('libdir'),
  ),
  executable(
    'itu-describe',
    files('describe/elements.cpp', 'describe/main.cpp', 'describe/systems.cpp'),
    include_directories: itu_includes,
    dependencies: gst_deps,
  ),
]
tools_dir = meson.current_build_dir()
install_man('gst-itu.1')
