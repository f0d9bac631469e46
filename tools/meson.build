tools_includes = include_directories('.')
tools_library = static_library(
  'itu-tools',
  files('common/file_run.cpp', 'common/files.cpp', 'common/pipeline.cpp', 'common/quicktime_tags.cpp'),
  include_directories: itu_includes,
  dependencies: gst_deps,
)
tools_dep = declare_dependency(include_directories: itu_includes, link_with: tools_library, dependencies: gst_deps)
tools = [
  executable('itu-convert-file', files('convert_file/main.cpp', 'convert_file/sound.cpp', 'convert_file/transcode.cpp'), dependencies: tools_dep),
  executable('itu-check-file', files('check_file.cpp'), dependencies: tools_dep),
  executable('itu-systems-table', files('systems_table.cpp'), include_directories: itu_includes),
]
tools_dir = meson.current_build_dir()
