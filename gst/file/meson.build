file_sources = {
  'file': files(
    'channel_layout.cpp', 'elements.cpp', 'input_location.cpp', 'libav.cpp', 'libav_log.cpp',
    'pixel_formats.cpp', 'resampler.cpp', 'unfinished_file.cpp',
  ),
  'file-write': files(
    'write/ancillary_writer.cpp', 'write/hdr_side_data.cpp', 'write/itufilesink.cpp', 'write/movie_writer.cpp', 'write/muxer.cpp',
    'write/profiles.cpp', 'write/recorder.cpp', 'write/scc_writer.cpp', 'write/sound_encoder.cpp',
    'write/sound_format.cpp', 'write/sound_track.cpp', 'write/video_encoder.cpp',
  ),
  'file-read': files(
    'read/decode/decoder.cpp', 'read/decode/mpeg2_workarounds.cpp', 'read/decode/sound_decoder.cpp',
    'read/decode/stream_decoder.cpp', 'read/decode/zero_runs.cpp',
    'read/demux/container_checker.cpp', 'read/demux/container_source.cpp', 'read/demux/demuxer.cpp',
    'read/demux/edit_list_source.cpp', 'read/demux/file_info.cpp', 'read/demux/header_extras.cpp',
    'read/demux/jump_remover.cpp', 'read/demux/still_source.cpp', 'read/element_messages.cpp',
    'read/frame_rate.cpp', 'read/input/file_format.cpp', 'read/input/input_file.cpp',
    'read/itufilesrc.cpp', 'read/output_pad.cpp', 'read/packet_queues.cpp', 'read/picture_tags.cpp',
    'read/playback.cpp', 'read/video/caption_track.cpp', 'read/video/field_weaver.cpp',
    'read/video/frame_timer.cpp', 'read/video/picture_buffer.cpp', 'read/video/picture_format.cpp',
    'read/video/timecode_reader.cpp', 'read/video/video_decoder.cpp', 'read/video/widen.cpp',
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
