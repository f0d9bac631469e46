# itu-describe generates pages of docs/, and is not installed. gst-itu is the command, and needs FFmpeg,
# libebur128 and nlohmann/json.
tools = [
  executable(
    'itu-describe',
    files('describe/elements.cpp', 'describe/main.cpp', 'describe/systems.cpp'),
    dependencies: engine_dep,
  ),
]
tools_dir = meson.current_build_dir()
if not has_command
  subdir_done()
endif

command_libraries = []
foreach name, sources : {
  'common': files(
    'common/console.cpp', 'common/damage_list.cpp', 'common/file_description.cpp', 'common/file_job.cpp',
    'common/file_source.cpp', 'common/files.cpp', 'common/pipeline.cpp', 'common/video_text.cpp',
  ),
  'conform': files(
    'conform/codec_headroom.cpp', 'conform/deliver.cpp', 'conform/lineup.cpp', 'conform/opening_captions.cpp',
    'conform/plan.cpp', 'conform/programme_sound.cpp', 'conform/request.cpp', 'conform/write_job.cpp',
    'sound/channel_groups.cpp', 'sound/decode.cpp',
    'sound/loudness.cpp', 'sound/mix.cpp', 'sound/peak_limiter.cpp', 'sound/pip_listener.cpp', 'sound/retime.cpp',
    'sound/sound_file.cpp',
    'sound/track_feeder.cpp',
  ),
  'qc': files(
    'qc/batch.cpp', 'qc/check_file.cpp', 'qc/file_report.cpp', 'qc/media_files.cpp', 'qc/pictures.cpp', 'qc/report_folder.cpp',
    'qc/report_json.cpp', 'qc/report_page.cpp', 'qc/sound_checks.cpp', 'qc/sound_group.cpp', 'qc/tag_checks.cpp',
  ),
}
  command_libraries += static_library('itu-command-' + name, sources, dependencies: [file_dep, ebur128_dep, json_dep])
endforeach

tools += executable(
  'gst-itu',
  files(
    'commands/check.cpp', 'commands/command.cpp', 'commands/conform.cpp', 'commands/generate.cpp',
    'commands/info.cpp', 'commands/profiles.cpp', 'commands/qc.cpp', 'commands/systems.cpp', 'commands/verify.cpp', 'main.cpp',
  ),
  link_with: command_libraries,
  cpp_args: identity_args,
  dependencies: [itu_dep, file_dep, ebur128_dep],
  install: true,
  install_rpath: '$ORIGIN/..' / get_option('libdir'),
)
install_man('gst-itu.1')
