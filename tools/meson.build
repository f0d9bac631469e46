tools_includes = include_directories('.')
tools = [
  executable(
    'itu-describe',
    files('describe/elements.cpp', 'describe/main.cpp', 'describe/systems.cpp'),
    dependencies: engine_dep,
  ),
]
tools_dir = meson.current_build_dir()
if not has_files
  subdir_done()
endif

tools_library = static_library(
  'itu-tools',
  files(
    'common/damage_list.cpp',
    'common/file_run.cpp',
    'common/file_source.cpp',
    'common/files.cpp',
    'common/pipeline.cpp',
    'common/video_words.cpp',
  ),
  dependencies: file_dep,
)
tools += executable(
  'gst-itu',
  files(
    'commands/check.cpp',
    'commands/command.cpp',
    'commands/conform.cpp',
    'commands/generate.cpp',
    'commands/info.cpp',
    'commands/survey.cpp',
    'commands/systems.cpp',
    'commands/transcode.cpp',
    'commands/verify.cpp',
    'main.cpp',
  ),
  cpp_args: identity_args,
  link_with: tools_library,
  dependencies: [itu_dep, file_dep],
  install: true,
  install_rpath: '$ORIGIN/..' / get_option('libdir'),
)
install_man('gst-itu.1')
