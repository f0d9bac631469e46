itu_includes = include_directories('.')

# A static table must outlive the streaming threads: see lasting().
product_args = cpp.get_supported_arguments('-Wexit-time-destructors')

# Contraction would give other bits on processors with fused multiply-add. The other two flags
# only let the compiler vectorise square roots and selections; they change no result.
loop_args = product_args + cpp.get_supported_arguments('-ffp-contract=off', '-fno-math-errno', '-fno-trapping-math')
kernel_args = loop_args

# With a sanitizer's checks in them, fully optimised kernels take many minutes to compile.
is_instrumented = get_option('b_sanitize') != 'none'

# GCC only interleaves long chains of dependent operations when asked to.
if cpp.get_id() == 'gcc' and not is_instrumented
  kernel_args += ['-fschedule-insns', '-fsched-pressure']
endif

highway_sources = []
if highway_dep.found()
  highway_sources = files(
    'kernels/highway/arithmetic.cpp',
    'kernels/highway/floating.cpp',
    'kernels/highway/fused_rgb.cpp',
    'kernels/highway/fused_ycbcr.cpp',
    'kernels/highway/loops.cpp',
    'kernels/highway/packing.cpp',
    'kernels/highway/ten_bits.cpp',
  )
  # The kernels keep vectors in structs, which those of variable length do not allow. Below SSE4
  # there is nothing to gain on ORC.
  unused_targets = 'HWY_SSSE3|HWY_RVV|HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128'
  if is_instrumented
    unused_targets += '|HWY_SSE4|HWY_AVX3|HWY_AVX3_DL'
  endif
  kernel_args += '-DHWY_DISABLED_TARGETS=(@0@)'.format(unused_targets)
  # Every such processor has NEON. The second flag is the only way to turn off the attributes of
  # Highway's run-time choice, under which GCC cannot construct an array of vectors.
  if host_machine.cpu_family() == 'aarch64'
    kernel_args += ['-DHWY_COMPILE_ONLY_STATIC', '-DTOOLCHAIN_MISS_SYS_AUXV_H']
  endif
endif

kernels_library = static_library(
  'itu-kernels',
  files(
    'kernels/affine_map.cpp',
    'kernels/kernels.cpp',
    'kernels/orc/arithmetic.cpp',
    'kernels/orc/packing.cpp',
    'kernels/scalar/arithmetic.cpp',
    'kernels/scalar/fused.cpp',
    'kernels/scalar/light.cpp',
    'kernels/scalar/loops.cpp',
    'kernels/scalar/packing.cpp',
    'kernels/scalar/ten_bits.cpp',
  ),
  highway_sources,
  cpp_args: kernel_args,
  dependencies: [orc_programs_dep, highway_dep],
  # The plain C++ loops are only fast once vectorised, whatever the build type. Highway
  # includes each of its files again for every instruction set, so they cannot be joined.
  override_options: ['optimization=' + (is_instrumented ? '1' : '3'), 'unity=off'],
  gnu_symbol_visibility: 'inlineshidden',
)

# A library for each folder: a unity build joins only files that belong together.
job_sources = {
  'analogue': files(
    'analogue/interpolator.cpp',
    'analogue/sync.cpp',
    'analogue/waveform.cpp',
  ),
  'ancillary': files(
    'ancillary/caption_queue.cpp',
    'ancillary/cdp.cpp',
    'ancillary/packets.cpp',
    'ancillary/payloads.cpp',
  ),
  'cadence': files(
    'cadence/deinterlacer.cpp',
    'cadence/field_comparer.cpp',
    'cadence/relabeller.cpp',
    'cadence/scan_judge.cpp',
    'cadence/tracker.cpp',
    'cadence/weave.cpp',
  ),
  'conform': files(
    'conform/active_area.cpp',
    'conform/framing.cpp',
    'conform/reframer.cpp',
  ),
  'convert': files(
    'convert/conversion.cpp',
    'convert/converter.cpp',
    'convert/filter_design.cpp',
    'convert/fusion.cpp',
    'convert/light_stage.cpp',
    'convert/pixel_layout.cpp',
    'convert/planner.cpp',
    'convert/quantizer.cpp',
    'convert/read.cpp',
    'convert/resample.cpp',
    'convert/signal_reader.cpp',
    'convert/write.cpp',
  ),
  'inspect': files(
    'inspect/bars.cpp',
    'inspect/chain_model.cpp',
    'inspect/master_copy.cpp',
    'inspect/probe_detail.cpp',
    'inspect/probe_view.cpp',
    'inspect/sampling.cpp',
    'inspect/succession.cpp',
    'inspect/verdict.cpp',
    'inspect/verifier.cpp',
  ),
  'level': files(
    'level/gauge.cpp',
    'level/highlight.cpp',
    'level/legalizer.cpp',
    'level/limits.cpp',
    'level/mender.cpp',
    'level/meter.cpp',
    'level/passage.cpp',
    'level/pixelwise.cpp',
    'level/probe.cpp',
    'level/programme.cpp',
    'level/range_check.cpp',
    'level/sheet.cpp',
    'level/workpiece.cpp',
  ),
  'raster': files(
    'raster/checker.cpp',
    'raster/crc.cpp',
    'raster/damage.cpp',
    'raster/decoder.cpp',
    'raster/encoder.cpp',
    'raster/finder.cpp',
    'raster/packing.cpp',
    'raster/picture_writer.cpp',
  ),
  'report': files(
    'report/figures.cpp',
    'report/report.cpp',
  ),
  'scope': files(
    'scope/channels.cpp',
    'scope/colour_displays.cpp',
    'scope/face.cpp',
    'scope/level_displays.cpp',
    'scope/phosphor.cpp',
    'scope/scope.cpp',
  ),
  'signal': files(
    'signal/canvas.cpp',
    'signal/font.cpp',
    'signal/lettering.cpp',
    'signal/patterns.cpp',
    'signal/patterns/bars.cpp',
    'signal/patterns/fields.cpp',
    'signal/patterns/geometry.cpp',
    'signal/patterns/moving.cpp',
    'signal/patterns/probe.cpp',
    'signal/patterns/ramps.cpp',
    'signal/patterns/waves.cpp',
    'signal/probe_chart.cpp',
    'signal/renderer.cpp',
    'signal/row.cpp',
  ),
  'standard': files(
    'standard/primaries.cpp',
    'standard/timecode.cpp',
    'standard/ycbcr.cpp',
  ),
}
job_libraries = []
foreach name, sources : job_sources
  job_libraries += static_library(
    'itu-' + name,
    sources,
    cpp_args: loop_args,
    dependencies: gst_deps,
    gnu_symbol_visibility: 'inlineshidden',
  )
endforeach
core_dep = declare_dependency(
  include_directories: itu_includes,
  link_with: [job_libraries, kernels_library],
  dependencies: gst_deps,
)

element_sources = {
  'elements-base': files(
    'elements/base/allocation.cpp',
    'elements/base/byte_clock.cpp',
    'elements/base/chain_bin.cpp',
    'elements/base/converting_filter.cpp',
    'elements/base/deinterlacing.cpp',
    'elements/base/dump_index.cpp',
    'elements/base/element.cpp',
    'elements/base/filter.cpp',
    'elements/base/frame.cpp',
    'elements/base/frame_relay.cpp',
    'elements/base/generator.cpp',
    'elements/base/level_filter.cpp',
    'elements/base/reading.cpp',
    'elements/base/relay.cpp',
    'elements/base/schedule.cpp',
    'elements/base/sequencer.cpp',
    'elements/base/signal_encoder.cpp',
    'elements/base/workers.cpp',
  ),
  'elements-caps': files(
    'elements/caps/colour_tags.cpp',
    'elements/caps/output_choice.cpp',
    'elements/caps/signal_caps.cpp',
    'elements/caps/source_caps.cpp',
    'elements/caps/system_caps.cpp',
    'elements/caps/timing.cpp',
    'elements/caps/video_caps.cpp',
  ),
  'elements-conform': files(
    'elements/conform/deinterlace.cpp',
    'elements/conform/ends.cpp',
    'elements/conform/interlace.cpp',
    'elements/conform/pace.cpp',
    'elements/conform/reframe.cpp',
    'elements/conform/route.cpp',
    'elements/conform/stock.cpp',
  ),
  'elements-metas': files(
    'elements/metas/captions.cpp',
    'elements/metas/metas.cpp',
    'elements/metas/segmented.cpp',
    'elements/metas/timecode.cpp',
  ),
  'elements': files(
    'elements/elements.cpp',
    'elements/enums.cpp',
    'elements/ituanalogenc.cpp',
    'elements/ituconform.cpp',
    'elements/ituconvert.cpp',
    'elements/itulegalize.cpp',
    'elements/itumeter.cpp',
    'elements/itupsfdec.cpp',
    'elements/itupsfenc.cpp',
    'elements/itupulldown.cpp',
    'elements/itupullup.cpp',
    'elements/iturange.cpp',
    'elements/iturasterdec.cpp',
    'elements/iturasterenc.cpp',
    'elements/ituretime.cpp',
    'elements/ituscope.cpp',
    'elements/itusystem.cpp',
    'elements/itutestsrc.cpp',
    'elements/ituverify.cpp',
  ),
}
element_libraries = {}
elements = []
foreach name, sources : element_sources
  element_libraries += {
    name: static_library(
      'itu-' + name,
      sources,
      cpp_args: product_args,
      dependencies: gst_deps,
      gnu_symbol_visibility: 'inlineshidden',
    ),
  }
  elements += element_libraries[name]
endforeach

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
  link_with: elements,
  dependencies: core_dep,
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
