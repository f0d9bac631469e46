product_dep = declare_dependency(include_directories: '.', dependencies: [gst_deps, fmt_dep])

# A static table must outlive the streaming threads, so none may have a destructor. See no_destroy().
product_args = cpp.get_supported_arguments('-Wexit-time-destructors')

subdir('engine')
subdir('elements')

identity_args = ['-DPACKAGE="gst-itu"', '-DITU_VERSION="@0@"'.format(meson.project_version())]
# Visibility alone would leave the standard library's templates exported.
exports = files('exports.map')
export_args = cpp.get_supported_link_arguments('-Wl,--version-script=' + meson.current_source_dir() / 'exports.map')

plugin = shared_module(
  'gstitu',
  files('plugin.cpp'),
  cpp_args: identity_args,
  link_args: export_args,
  link_depends: exports,
  link_with: element_libraries,
  dependencies: engine_dep,
  gnu_symbol_visibility: 'inlineshidden',
  install: true,
  install_dir: get_option('libdir') / 'gstreamer-1.0',
)
plugin_dir = meson.current_build_dir()

subdir('itu')
plugins = [plugin]
if has_files
  subdir('file')
  plugins += file_plugin
endif
