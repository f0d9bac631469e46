sources = files('geometry_test.cpp', 'values_test.cpp')
