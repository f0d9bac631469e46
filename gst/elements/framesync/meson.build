sources = files('input_conformer.cpp', 'input_timer.cpp', 'ituframesync.cpp', 'output_frames.cpp')
