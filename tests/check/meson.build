runner_dep = declare_dependency(
  link_whole: static_library('itu-test-main', files('../support/test.cpp'), dependencies: [support_dep, check_dep]),
  dependencies: [check_dep, support_dep],
)

test_libraries = {}
others = []
foreach name : [
  'cadence', 'conform', 'convert', 'dsp', 'elements', 'framesync', 'itu', 'levels', 'lut', 'motion', 'rtp', 'scale', 'scope', 'sdi', 'standard',
  'testsignal', 'verify',
]
  subdir(name)
  test_libraries += {
    name: static_library(
      'itu-tests-' + name,
      sources,
      cpp_args: '-DITU_ORC_DIR="@0@"'.format(meson.project_source_root() / 'orc'),
      include_directories: public_includes,
      override_options: plain,
      dependencies: [check_dep, support_dep, orc_dep, highway_dep],
    ),
  }
  others += name == 'dsp' ? [] : test_libraries[name]
endforeach

# Every build compiles it, so that it stays in step.
glib_locks = static_library('itu-glib-locks', files('../support/glib_locks.cpp'), dependencies: gst_deps)
tests_program = executable(
  'itu-tests',
  link_whole: others + (get_option('b_sanitize') == 'thread' ? [glib_locks] : []),
  dependencies: [runner_dep, engine_dep, itu_dep, orc_dep, highway_dep],
  export_dynamic: get_option('b_sanitize') != 'none',
)
# On its own, so that it is quick to build for another processor.
kernels_program = executable(
  'itu-kernel-tests',
  link_whole: test_libraries['dsp'],
  dependencies: [runner_dep, engine_dep, orc_dep, highway_dep],
)

# Name, Check's suite, and environment. ORC reads ORC_CODE once, so each mode is its own process.
runs = [
  ['standard', 'standard', {}],
  ['native', 'native', {}],
  ['kernels', 'kernels', {}],
  ['kernels-orc-backup', 'kernels', {'ORC_CODE': 'backup'}],
  ['kernels-orc-emulate', 'kernels', {'ORC_CODE': 'emulate'}],
  ['convert', 'convert', {}],
  ['convert-orc', 'convert', {'GST_ITU_BACKEND': 'orc'}],
  ['scale', 'scale', {}],
  ['scale-orc', 'scale', {'GST_ITU_BACKEND': 'orc'}],
  ['exhaustive', 'exhaustive', {}],
  ['testsignal', 'testsignal', {}],
  ['levels', 'levels', {}],
  ['lut', 'lut', {}],
  ['cadence', 'cadence', {}],
  ['conform', 'conform', {}],
  ['framesync', 'framesync', {}],
  ['motion', 'motion', {}],
  ['rtp', 'rtp', {}],
  ['raster', 'raster', {}],
  ['analogue', 'analogue', {}],
  ['verify', 'verify', {}],
  ['scope', 'scope', {}],
  ['interface', 'interface', {}],
  ['stress', 'stress', {}],
  ['elements', 'elements', {}],
  ['slow', 'slow', {}],
  ['slow-convert-scalar', 'convert', {'GST_ITU_BACKEND': 'scalar'}],
  ['slow-exhaustive-orc', 'exhaustive', {'GST_ITU_BACKEND': 'orc'}],
  ['slow-levels-scalar', 'levels', {'GST_ITU_BACKEND': 'scalar'}],
]
foreach run : runs
  program = run[1] in ['kernels', 'native'] ? kernels_program : tests_program
  test(
    run[0],
    program,
    env: test_env + run[2] + {'CK_RUN_SUITE': run[1]},
    depends: plugin,
    suite: run[0].startswith('slow') ? 'slow' : [],
    timeout: 7200,
  )
endforeach

# On its own, because it replaces operator new.
test(
  'allocation',
  executable('itu-allocation-test', files('elements/allocation_test.cpp'), dependencies: runner_dep),
  env: test_env,
  depends: plugin,
)
