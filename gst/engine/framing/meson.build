sources = files('active_area.cpp', 'framing.cpp')
