# The libraries that we compare ourselves with are optional. A missing one is left out of the results.
sources = files('cadence.cpp', 'element.cpp', 'ffmpeg.cpp', 'hdr.cpp', 'inspection.cpp', 'kernels.cpp', 'levels.cpp', 'library.cpp', 'main.cpp', 'raster.cpp', 'rtp.cpp', 'scale.cpp', 'source.cpp')
peers = {
  'zimg': dependency('zimg', required: false, include_type: 'system'),
  'swscale': dependency('libswscale', required: false, include_type: 'system'),
  'libyuv': cpp.find_library('yuv', has_headers: 'libyuv/convert_argb.h', required: false),
}
found_peers = []
avfilter = [dependency('libavfilter', required: false, include_type: 'system'), dependency('libavutil', required: false, include_type: 'system')]
if avfilter[0].found() and avfilter[1].found()
  found_peers += declare_dependency(dependencies: avfilter, compile_args: '-DHAVE_AVFILTER')
endif
foreach name, peer : peers
  if peer.found()
    sources += files(name + '.cpp')
    found_peers += declare_dependency(dependencies: peer, compile_args: '-DHAVE_' + name.to_upper())
  endif
endforeach

benchmarks = static_library('itu-benchmarks', sources, dependencies: [engine_dep, support_dep, found_peers], override_options: plain)
benchmark_program = executable('itu-benchmark', link_whole: benchmarks, dependencies: [engine_dep, support_dep, found_peers])
foreach name, backend : {'default': '', 'orc': 'orc'}
  benchmark(
    name,
    benchmark_program,
    env: test_env + {'GST_ITU_BACKEND': backend},
    depends: plugin,
    timeout: 1200,
    verbose: true,
  )
endforeach
if has_files and python.found()
  benchmark('files', python, args: [files('files.py'), tools_dir], env: test_env, depends: [plugins, tools], timeout: 1200, verbose: true)
endif
if python.found()
  benchmark('loopback', python, args: files('loopback.py'), env: test_env, depends: plugin, timeout: 600, verbose: true)
endif
