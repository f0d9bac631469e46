# The families of elements are small, so they share one library.
element_sources = {
  'families': files(
    'cadence/buffer_deinterlacer.cpp', 'cadence/itupsfdec.cpp', 'cadence/itupsfenc.cpp',
    'cadence/itupulldown.cpp', 'cadence/itupullup.cpp', 'cadence/ituretime.cpp',
    'cadence/pulldown_remover.cpp', 'cadence/speed_change.cpp',
    'convert/colour_negotiation.cpp', 'convert/ituconvert.cpp', 'convert/itulut.cpp', 'convert/ituscale.cpp',
    'levels/frame_legalizer.cpp', 'convert/iturange.cpp', 'convert/threaded_converter.cpp',
    'elements.cpp', 'levels/itulegalize.cpp', 'levels/itumeter.cpp', 'levels/level_setup.cpp',
    'qc/ituqc.cpp', 'scope/ituscope.cpp', 'sdi/dump_index.cpp', 'sdi/frame_timestamper.cpp', 'sdi/ituanalogenc.cpp',
    'sdi/iturasterdec.cpp', 'sdi/iturasterenc.cpp', 'sdi/signal_encoder.cpp',
    'system/itusystem.cpp', 'testsignal/itutestsrc.cpp', 'testsignal/itutonesrc.cpp',
    'testsignal/pango_typesetter.cpp',
    'verify/ituverify.cpp',
  ),
}
foreach folder : ['base', 'buffers', 'caps', 'conform', 'framesync', 'metas', 'rtp', 'settings']
  subdir(folder)
  element_sources += {folder: sources}
endforeach

element_libraries = []
foreach name, sources : element_sources
  element_libraries += static_library(
    'itu-elements-' + name,
    sources,
    cpp_args: product_args,
    dependencies: [product_dep, name == 'families' ? pango_dep : []],
    gnu_symbol_visibility: 'inlineshidden',
  )
endforeach
