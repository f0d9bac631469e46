check_dep = dependency('check', required: get_option('tests'), include_type: 'system')
harness_dep = dependency('gstreamer-check-1.0', required: get_option('tests'), include_type: 'system')
if not (check_dep.found() and harness_dep.found())
  subdir_done()
endif

tests_includes = include_directories('.')

# Only the product is instrumented for addresses, which keeps such a run short.
plain = get_option('b_sanitize').contains('address') ? ['b_sanitize=none'] : []

# It cannot see gst/, so it cannot share code with it.
reference_library = static_library(
  'itu-reference',
  files('reference/colour.cpp', 'reference/convert.cpp', 'reference/cube.cpp', 'reference/hdr.cpp', 'reference/levels.cpp', 'reference/picture.cpp', 'reference/raster.cpp', 'reference/rtp.cpp', 'reference/scale.cpp'),
  override_options: plain + ['optimization=2'],
)
support_dep = declare_dependency(
  include_directories: tests_includes,
  link_with: static_library(
    'itu-test-support',
    files('support/bus_log.cpp', 'support/pictures.cpp', 'support/test_pipeline.cpp', 'support/stream_harness.cpp', 'support/harness.cpp'),
    link_with: reference_library,
    override_options: plain + ['optimization=2'],
    dependencies: [engine_dep, harness_dep],
  ),
  dependencies: [engine_dep, harness_dep],
)

test_env = {
  'GST_PLUGIN_PATH': plugin_dir,
  'GST_REGISTRY': meson.project_build_root() / 'registry.bin',
}

subdir('check')
subdir('commands')
subdir('benchmarks')
subdir('examples')
subdir('fuzz')
if python.found()
  test('layers', python, args: [files('layers_test.py'), meson.project_source_root()])
  test('slow-compile-alone', python, args: files('../scripts/compile_alone.py'), suite: 'slow', timeout: 3600)
endif

add_test_setup('quick', exclude_suites: 'slow', is_default: true)
add_test_setup('all')
