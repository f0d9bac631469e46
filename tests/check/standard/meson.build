sources = files('colour_test.cpp', 'systems_test.cpp')
