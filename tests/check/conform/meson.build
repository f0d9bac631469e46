sources = files('routes_test.cpp', 'systems_test.cpp')
