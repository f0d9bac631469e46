sources = files('interface_test.cpp')
