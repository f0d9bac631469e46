sources = files('encoding.cpp', 'font.cpp', 'pack.cpp', 'pixel_layout.cpp', 'signal_reader.cpp', 'unpack.cpp')
kernel_sources += files('kernels/baseline_v210.cpp', 'kernels/kernels.cpp', 'kernels/orc.cpp')
highway_sources += files('kernels/highway.cpp')
