python = find_program('python3', required: get_option('tests'))
ffmpeg = find_program('ffmpeg', required: get_option('tests'))
if python.found() and ffmpeg.found()
  test(
    'commands',
    python,
    args: [files('commands_test.py'), meson.project_source_root(), convert_file, systems_table],
    env: test_env,
    depends: plugin,
    timeout: 300,
  )
endif
