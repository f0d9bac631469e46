sources = files('captions.cpp', 'geometry.cpp', 'metas.cpp', 'segmented.cpp', 'timecode.cpp')
