sources = files('lettering_test.cpp', 'levels_test.cpp', 'shapes_test.cpp', 'waves_test.cpp')
