sources = files('motion_test.cpp')
