# itu-describe generates pages of docs/, and is not installed. gst-itu is the command, and needs FFmpeg.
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

tools += executable(
  'gst-itu',
  files(
    'commands/check.cpp',
    'commands/command.cpp',
    'commands/conform.cpp',
    'commands/file_description.cpp',
    'commands/generate.cpp',
    'commands/info.cpp',
    'commands/systems.cpp',
    'commands/verify.cpp',
    'common/damage_list.cpp',
    'common/file_job.cpp',
    'common/file_source.cpp',
    'common/files.cpp',
    'common/pipeline.cpp',
    'common/video_text.cpp',
    'main.cpp',
  ),
  cpp_args: identity_args,
  dependencies: [itu_dep, file_dep],
  install: true,
  install_rpath: '$ORIGIN/..' / get_option('libdir'),
)
install_man('gst-itu.1')
