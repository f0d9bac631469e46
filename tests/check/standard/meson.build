sources = files('colour_test.cpp', 'json_test.cpp', 'systems_test.cpp', 'timecode_test.cpp')
