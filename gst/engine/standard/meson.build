sources = files('primaries.cpp', 'timecode.cpp', 'ycbcr.cpp')
