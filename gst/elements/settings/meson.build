sources = files('enums.cpp')
