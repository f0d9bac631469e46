python = find_program('python3', required: get_option('tests'))
ffmpeg = find_program('ffmpeg', required: get_option('tests'))
if python.found() and ffmpeg.found()
  foreach name : ['cadence', 'convert', 'docs', 'levels', 'verify']
    test(
      'commands-' + name,
      python,
      args: ['-B', files(name + '_test.py'), meson.project_source_root(), tools_dir],
      env: test_env,
      depends: [plugin, tools],
      timeout: 300,
    )
  endforeach
endif
