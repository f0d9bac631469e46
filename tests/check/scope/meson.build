sources = files('displays_test.cpp')
