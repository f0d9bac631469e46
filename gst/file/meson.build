file_sources = {
  'file': files(
    'channel_layout.cpp',
    'elements.cpp',
    'libav.cpp',
    'library_log.cpp',
    'write/itufilesink.cpp',
    'write/movie_writer.cpp',
    'write/recorder.cpp',
    'write/sound_track.cpp',
  ),
  'file-read': files(
    'read/caption_track.cpp',
    'read/completeness.cpp',
    'read/container.cpp',
    'read/decoder.cpp',
    'read/demuxer.cpp',
    'read/edited_movie.cpp',
    'read/field_pictures.cpp',
    'read/formats.cpp',
    'read/frame_rate.cpp',
    'read/frame_timer.cpp',
    'read/header_extras.cpp',
    'read/input_location.cpp',
    'read/input_file.cpp',
    'read/itufilesrc.cpp',
    'read/jump_closer.cpp',
    'read/mpeg2_sequence.cpp',
    'read/output_pad.cpp',
    'read/packet_queues.cpp',
    'read/picture_buffer.cpp',
    'read/picture_format.cpp',
    'read/picture_tags.cpp',
    'read/playback.cpp',
    'read/sound_decoder.cpp',
    'read/stills.cpp',
    'read/stream_decoder.cpp',
    'read/stream_facts.cpp',
    'read/stream_messages.cpp',
    'read/timecode_reader.cpp',
    'read/video_decoder.cpp',
    'read/widen.cpp',
    'read/zero_runs.cpp',
  ),
}
file_libraries = []
foreach name, sources : file_sources
  file_libraries += static_library(
    'itu-' + name,
    sources,
    cpp_args: product_args,
    dependencies: [product_dep, file_deps],
    gnu_symbol_visibility: 'inlineshidden',
  )
endforeach
file_dep = declare_dependency(link_with: [file_libraries, element_libraries], dependencies: [engine_dep, file_deps])

file_plugin = shared_module(
  'gstitufile',
  files('plugin.cpp'),
  cpp_args: identity_args,
  link_args: export_args,
  link_depends: exports,
  dependencies: file_dep,
  gnu_symbol_visibility: 'inlineshidden',
  install: true,
  install_dir: get_option('libdir') / 'gstreamer-1.0',
)
