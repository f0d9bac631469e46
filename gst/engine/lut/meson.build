sources = files('cube_file.cpp', 'text_lines.cpp')
