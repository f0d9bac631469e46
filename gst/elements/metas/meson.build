sources = files('captions.cpp', 'metas.cpp', 'segmented.cpp', 'timecode.cpp')
