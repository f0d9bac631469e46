python = find_program('python3', required: get_option('tests'))
ffmpeg = find_program('ffmpeg', required: get_option('tests'))
if not (python.found() and ffmpeg.found() and has_command)
  subdir_done()
endif

dump_file = executable('itu-dump-file', files('dump_file.cpp'), dependencies: engine_dep)

# The first python3 on the path may lack GObject's bindings, so the system's own is tried too.
gi_python = ''
foreach candidate : has_typelib ? [python, find_program('/usr/bin/python3', required: false)] : []
  if gi_python == '' and candidate.found() and run_command(candidate, '-c', 'import gi', check: false).returncode() == 0
    gi_python = candidate.full_path()
  endif
endforeach

link_flags = get_option('cpp_link_args')
preload = ''
if get_option('b_sanitize').contains('address')
  link_flags += '-fsanitize=' + get_option('b_sanitize')
  foreach name : ['libasan.so', 'libubsan.so', 'libstdc++.so']
    preload += run_command(cpp.cmd_array(), '-print-file-name=' + name, check: true).stdout().strip() + ' '
  endforeach
endif
commands_env = test_env + {
  'ITU_GI_PYTHON': gi_python,
  'ITU_LINK_FLAGS': ' '.join(link_flags),
  'ITU_PRELOAD': preload,
  'LSAN_OPTIONS': 'print_suppressions=0:suppressions="@0@"'.format(meson.current_source_dir() / 'leaks.supp'),
}

# Each run has the name of a *_test.py file, a suite, and further environment variables.
runs = [['packaging', 'slow', {}], ['verify', 'slow', {'ITU_SLOW': '1'}], ['cadence', 'slow', {'ITU_FOOTAGE_FRAMES': '280'}]]
runs += [['motion', 'slow', {'ITU_FOOTAGE_FRAMES': '41'}], ['matrix', 'slow', {'ITU_DAMAGE_TRIALS': '60'}]]
foreach name : ['delivery', 'profiles', 'qc_picture', 'qc_sound', 'sound']
  runs += [[name, 'commands', {}], [name, 'slow', {'ITU_SLOW': '1'}]]
endforeach
foreach name : ['cadence', 'conform', 'damage', 'docs', 'hdr', 'inputs', 'install', 'interface', 'levels', 'live', 'matrix', 'motion', 'neighbours', 'picture', 'qc_report', 'timing', 'tool', 'verify']
  runs += [[name, 'commands', {}]]
endforeach
foreach run : runs
  test(
    run[1] + '-' + run[0],
    python,
    args: ['-B', files(run[0] + '_test.py'), meson.project_source_root(), tools_dir],
    env: commands_env + run[2],
    depends: [plugins, tools, dump_file],
    suite: run[1] == 'slow' ? 'slow' : [],
    priority: run[0] in ['docs', 'matrix', 'picture', 'timing', 'verify'] ? 1 : 0,
    timeout: 3600,
  )
endforeach
