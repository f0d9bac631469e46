runner_dep = declare_dependency(
  link_whole: static_library('itu-test-main', files('../support/test.cpp'), dependencies: [support_dep, check_dep]),
  dependencies: [check_dep, support_dep],
)

test_sources = {
  'analogue': files(
    'analogue/timing_test.cpp',
    'analogue/video_test.cpp',
  ),
  'ancillary': files(
    'ancillary/payloads_test.cpp',
  ),
  'cadence': files(
    'cadence/captions_test.cpp',
    'cadence/psf_test.cpp',
    'cadence/pulldown_test.cpp',
    'cadence/pullup_test.cpp',
    'cadence/retime_test.cpp',
  ),
  'conform': files(
    'conform/routes_test.cpp',
    'conform/systems_test.cpp',
  ),
  'convert': files(
    'convert/exhaustive_test.cpp',
    'convert/formats_test.cpp',
    'convert/light_test.cpp',
    'convert/quality_test.cpp',
    'convert/values_test.cpp',
  ),
  'elements': files(
    'elements/buffers_test.cpp',
    'elements/hardened_test.cpp',
    'elements/itusystem_test.cpp',
    'elements/itutestsrc_caps_test.cpp',
    'elements/itutestsrc_time_test.cpp',
    'elements/level_streams_test.cpp',
    'elements/limited_range_test.cpp',
    'elements/negotiation_test.cpp',
    'elements/planted_test.cpp',
    'elements/soak_test.cpp',
    'elements/streaming_test.cpp',
    'elements/stress_test.cpp',
    'elements/threads_test.cpp',
  ),
  'inspect': files(
    'inspect/verify_test.cpp',
  ),
  'itu': files(
    'itu/interface_test.cpp',
  ),
  'kernels': files(
    'kernels/backends_test.cpp',
    'kernels/curves_test.cpp',
    'kernels/orc_programs_test.cpp',
    'kernels/trial.cpp',
  ),
  'level': files(
    'level/legalizer_test.cpp',
    'level/meter_test.cpp',
    'level/range_doubt_test.cpp',
  ),
  'raster': files(
    'raster/decoder_test.cpp',
    'raster/encoder_test.cpp',
  ),
  'scope': files(
    'scope/displays_test.cpp',
  ),
  'signal': files(
    'signal/lettering_test.cpp',
    'signal/levels_test.cpp',
    'signal/shapes_test.cpp',
    'signal/waves_test.cpp',
  ),
  'standard': files(
    'standard/colour_test.cpp',
    'standard/systems_test.cpp',
  ),
}
test_libraries = {}
others = []
foreach name, sources : test_sources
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
  others += name == 'kernels' ? [] : test_libraries[name]
endforeach

# Every build compiles it, so that it stays in step.
glib_locks = static_library('itu-glib-locks', files('../support/glib_locks.cpp'), dependencies: gst_deps)
tests_program = executable(
  'itu-tests',
  link_whole: others + (get_option('b_sanitize') == 'thread' ? [glib_locks] : []),
  dependencies: [runner_dep, core_dep, itu_dep, orc_dep, highway_dep],
  export_dynamic: get_option('b_sanitize') != 'none',
)
# On its own, so that it is quick to build for another processor.
kernels_program = executable(
  'itu-kernel-tests',
  link_whole: test_libraries['kernels'],
  dependencies: [runner_dep, core_dep, orc_dep, highway_dep],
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
  ['exhaustive', 'exhaustive', {}],
  ['signal', 'signal', {}],
  ['level', 'level', {}],
  ['cadence', 'cadence', {}],
  ['conform', 'conform', {}],
  ['raster', 'raster', {}],
  ['analogue', 'analogue', {}],
  ['inspect', 'inspect', {}],
  ['scope', 'scope', {}],
  ['interface', 'interface', {}],
  ['stress', 'stress', {}],
  ['elements', 'elements', {}],
  ['slow', 'slow', {}],
  ['slow-convert-scalar', 'convert', {'GST_ITU_BACKEND': 'scalar'}],
  ['slow-exhaustive-orc', 'exhaustive', {'GST_ITU_BACKEND': 'orc'}],
  ['slow-level-scalar', 'level', {'GST_ITU_BACKEND': 'scalar'}],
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
