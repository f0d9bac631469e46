sources = files(
  'conversion.cpp', 'converter.cpp', 'filter_design.cpp', 'fused/planner.cpp', 'light/eetf.cpp', 'light/path.cpp', 'light/stage.cpp',
  'planner.cpp', 'quantizer.cpp', 'resample.cpp',
)
kernel_sources += files(
  'fused/baseline.cpp', 'fused/kernels.cpp', 'kernels/affine_map.cpp', 'kernels/kernels.cpp', 'kernels/orc.cpp',
  'light/kernels.cpp',
)
highway_sources += files(
  'fused/highway_from_rgb.cpp', 'fused/highway_to_rgb.cpp', 'fused/highway_v210.cpp',
  'fused/highway_ycbcr.cpp', 'kernels/highway_narrow.cpp',
  'kernels/highway_wide.cpp', 'light/highway.cpp',
)
