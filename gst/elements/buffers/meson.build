sources = files('allocation.cpp', 'frame.cpp')
