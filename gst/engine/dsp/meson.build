sources = files('backend.cpp')
