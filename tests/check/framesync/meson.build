sources = files('content_test.cpp', 'timing_test.cpp')
