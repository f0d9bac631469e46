sources = files('text_overlay_test.cpp', 'tones_test.cpp', 'bt2111_test.cpp', 'levels_test.cpp', 'shapes_test.cpp', 'videotestsrc_test.cpp', 'waves_test.cpp')
