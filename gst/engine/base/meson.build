sources = files('json.cpp', 'report.cpp', 'text.cpp', 'text_file.cpp', 'thread_pool.cpp')
