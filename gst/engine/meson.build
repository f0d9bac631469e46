# Contraction would give other bits on processors with fused multiply-add. The other two flags
# only let the compiler vectorise square roots and selections, and change no result.
loop_args = product_args + cpp.get_supported_arguments('-ffp-contract=off', '-fno-math-errno', '-fno-trapping-math')

# Each folder lists its `sources`, and adds its kernels to these two lists. Each folder becomes one
# library, so that a unity build joins only files that belong together.
kernel_sources = []
highway_sources = []
engine_libraries = []
foreach folder : [
  'base', 'standard', 'dsp', 'image', 'convert', 'motion',
  'cadence', 'framing', 'levels', 'lut', 'qc', 'rtp', 'scale', 'scope', 'sdi', 'testsignal', 'verify',
]
  subdir(folder)
  engine_libraries += static_library(
    'itu-' + folder,
    sources,
    cpp_args: loop_args,
    dependencies: product_dep,
    gnu_symbol_visibility: 'inlineshidden',
  )
endforeach

# With a sanitizer's checks in them, fully optimised kernels take many minutes to compile.
is_instrumented = get_option('b_sanitize') != 'none'

kernel_args = loop_args
# GCC only interleaves long chains of dependent operations when it is asked to.
if cpp.get_id() == 'gcc' and not is_instrumented
  kernel_args += ['-fschedule-insns', '-fsched-pressure']
endif
# AddressSanitizer finds the same faults as these checks, with which Clang needs many minutes for one file.
if is_instrumented
  kernel_args += '-fno-sanitize=null,pointer-overflow,object-size'
endif
# Clang warns of each loop that it does not vectorise, as it cannot in a build for debugging.
kernel_args += cpp.get_supported_arguments('-Wno-pass-failed')

if highway_dep.found()
  kernel_sources = highway_sources + kernel_sources
  # The kernels keep vectors in structs, which vectors of variable length do not allow. Below SSE4,
  # Highway is no faster than ORC.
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

engine_libraries += static_library(
  'itu-kernels',
  kernel_sources,
  cpp_args: kernel_args,
  dependencies: [product_dep, orc_programs_dep, highway_dep],
  # The plain loops are only fast when they are vectorised, whatever the build type. Highway includes
  # each of its files again for every instruction set, so they cannot be joined in a unity build.
  override_options: ['optimization=' + (is_instrumented ? '1' : '3'), 'unity=off'],
  gnu_symbol_visibility: 'inlineshidden',
)
engine_dep = declare_dependency(link_with: engine_libraries, dependencies: product_dep)
