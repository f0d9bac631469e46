convert_file = executable(
  'itu-convert-file',
  files('convert_file/main.cpp', 'convert_file/pipeline.cpp', 'convert_file/transcode.cpp'),
  include_directories: itu_includes,
  dependencies: gst_deps,
)
systems_table = executable('itu-systems-table', files('systems_table.cpp'), include_directories: itu_includes)
