sources = files('cube_file_test.cpp', 'itulut_test.cpp')
