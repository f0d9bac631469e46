headers = files('converter.h', 'itu.h', 'messages.h', 'prelude.h', 'systems.h')
install_headers(headers, subdir: 'gstreamer-1.0' / 'gst' / 'itu')
public_includes = include_directories('..' / '..')

interface_library = static_library(
  'itu-interface',
  files('converter.cpp', 'messages.cpp', 'prelude.cpp', 'systems.cpp'),
  cpp_args: product_args + identity_args,
  include_directories: public_includes,
  dependencies: product_dep,
  gnu_symbol_visibility: 'inlineshidden',
)
everything = [interface_library] + element_libraries + engine_libraries + [orc_library]
library_deps = [gst_deps, orc_dep, highway_dep, pango_dep]

shared = shared_library(
  'gstitu-1.0',
  link_whole: everything,
  # The uninstalled pkg-config file takes its include path from here.
  include_directories: public_includes,
  link_args: export_args,
  link_depends: exports,
  dependencies: library_deps,
  version: '0.1.0',
  install: true,
)
# The linker joins the archives, because meson miscounts the objects of a unity build if it does so.
joined = custom_target(
  input: everything,
  output: 'itu.o',
  command: [cpp.cmd_array(), '-r', '-nostdlib', '-o', '@OUTPUT@', '-Wl,--whole-archive', '@INPUT@'],
)
static_library('gstitu-1.0', joined, install: true)

import('pkgconfig').generate(
  shared,
  name: 'gstreamer-itu-1.0',
  description: 'Exact video to ITU-R BT.709, BT.1543, BT.1847 and BT.1358',
  subdirs: 'gstreamer-1.0',
  libraries_private: ['-lstdc++', '-lm'],
  requires: ['gstreamer-video-1.0'],
  requires_private: ['gio-2.0', 'gstreamer-audio-1.0', 'gstreamer-fft-1.0', 'gstreamer-rtp-1.0', 'gstreamer-sdp-1.0', 'orc-0.4'] + (highway_dep.found() ? ['libhwy'] : []) + (pango_dep.found() ? ['pangocairo'] : []),
)

itu_dep = declare_dependency(link_with: shared, include_directories: public_includes, dependencies: gst_deps)
meson.override_dependency('gstreamer-itu-1.0', itu_dep)

introspection = get_option('introspection').disable_auto_if(meson.is_cross_build())
introspection_dep = dependency('gobject-introspection-1.0', required: introspection)
has_typelib = introspection.require(
  introspection_dep.found() and import('fs').exists(
    gst_deps[3].get_variable(pkgconfig: 'datadir', default_value: '/usr/share') / 'gir-1.0' / 'GstVideo-1.0.gir',
  ),
  error_message: 'It needs gobject-introspection, and GstVideo-1.0.gir',
).allowed()
if has_typelib
  import('gnome').generate_gir(
    shared,
    sources: headers,
    namespace: 'GstItu',
    nsversion: '1.0',
    identifier_prefix: 'GstItu',
    symbol_prefix: 'gst_itu',
    export_packages: 'gstreamer-itu-1.0',
    includes: ['Gst-1.0', 'GstVideo-1.0'],
    header: 'gst/itu/itu.h',
    include_directories: public_includes,
    dependencies: dependency('gstreamer-video-1.0'),
    extra_args: ['--quiet'],
    fatal_warnings: get_option('werror'),
    install: true,
  )
endif
