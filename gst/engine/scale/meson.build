sources = files('opacity.cpp', 'parallel_scaler.cpp', 'passes.cpp', 'scaler.cpp', 'weights.cpp')
kernel_sources += files('kernels/column_weights.cpp', 'kernels/kernels.cpp', 'kernels/orc.cpp')
highway_sources += files('kernels/highway.cpp')
