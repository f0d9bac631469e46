orcc = find_program('orcc')
orc_programs = files('filter.orc', 'narrow.orc', 'pack.orc', 'scale.orc', 'unpack.orc', 'wide.orc')

orc_headers = []
orc_sources = []
foreach program : orc_programs
  # orcc's compiling at first use is not safe between threads, so each family has a set-up function.
  command = [orcc, '--include', 'glib.h', '--init-function', 'itu_orc_init_@BASENAME@']
  orc_headers += custom_target(
    input: program,
    output: '@BASENAME@_orc.h',
    command: command + ['--header', '-o', '@OUTPUT@', '@INPUT@'],
  )
  orc_sources += custom_target(
    input: program,
    output: '@BASENAME@_orc.c',
    command: command + ['--implementation', '-o', '@OUTPUT@', '@INPUT@'],
  )
endforeach

# orcc's C is not ours to keep free of warnings.
orc_library = static_library(
  'itu-orc',
  orc_sources,
  dependencies: [glib_dep, orc_dep],
  c_args: ['-w'],
  gnu_symbol_visibility: 'hidden',
)
orc_programs_dep = declare_dependency(
  sources: orc_headers,
  include_directories: include_directories('.', is_system: true),
  link_with: orc_library,
  dependencies: [glib_dep, orc_dep],
)
