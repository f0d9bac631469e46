sources = files('grid_test.cpp', 'routes_test.cpp', 'systems_test.cpp')
