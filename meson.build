project(
  'gst-itu',
  'c',
  'cpp',
  version: '0.1.0',
  license: 'MIT',
  meson_version: '>= 0.62',
  default_options: ['cpp_std=c++20', 'warning_level=3', 'buildtype=debugoptimized'],
)

cpp = meson.get_compiler('cpp')

gst_version = '>= 1.22'
gst_deps = []
foreach name : [
  'gstreamer-1.0', 'gstreamer-base-1.0', 'gstreamer-fft-1.0', 'gstreamer-video-1.0', 'gstreamer-audio-1.0',
  'gstreamer-rtp-1.0', 'gstreamer-sdp-1.0',
]
  gst_deps += dependency(name, version: gst_version, include_type: 'system')
endforeach
gst_deps += dependency('gio-2.0', include_type: 'system')
glib_dep = dependency('glib-2.0', include_type: 'system')
orc_dep = dependency('orc-0.4', version: '>= 0.4.33', include_type: 'system')
# Only the headers are used, so nothing needs {fmt} at run time.
fmt_dep = dependency('fmt', version: '>= 9', include_type: 'system').partial_dependency(compile_args: true, includes: true)
highway_dep = dependency('libhwy', version: '>= 1.0.3', required: get_option('highway'), include_type: 'system')
if highway_dep.found()
  add_project_arguments('-DHAVE_HIGHWAY', language: 'cpp')
endif
pango_dep = dependency('pangocairo', version: '>= 1.44', required: get_option('pango'), include_type: 'system')
if pango_dep.found()
  add_project_arguments('-DHAVE_PANGO', language: 'cpp')
endif
# FFmpeg 5.1 or later. Only the itufile plugin and the command link these.
file_deps = []
has_files = true
foreach name, version : {
  'libavformat': '>= 59.27',
  'libavcodec': '>= 59.37',
  'libavutil': '>= 57.28',
  'libswresample': '>= 4.7',
  'gstreamer-tag-1.0': gst_version,
}
  found = dependency(name, version: version, required: get_option('files'), include_type: 'system')
  file_deps += found
  has_files = has_files and found.found()
endforeach
ebur128_dep = dependency('libebur128', version: '>= 1.2', required: get_option('files'), include_type: 'system')
json_dep = dependency('nlohmann_json', version: '>= 3.11', required: get_option('files'), include_type: 'system')
has_command = has_files and ebur128_dep.found() and json_dep.found()
summary({'itufile': has_files, 'gst-itu': has_command}, bool_yn: true)

subdir('orc')
subdir('gst')
subdir('tools')
if not meson.is_subproject() or get_option('tests').enabled()
  subdir('tests')
endif

devenv = environment()
devenv.prepend('GST_PLUGIN_PATH', plugin_dir)
meson.add_devenv(devenv)
