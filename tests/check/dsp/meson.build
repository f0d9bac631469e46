sources = files('backends_test.cpp', 'curves_test.cpp', 'inspection_kernels_test.cpp', 'kernel_call.cpp',
  'motion_kernels_test.cpp', 'orc_programs_test.cpp', 'packed_rows_test.cpp')
