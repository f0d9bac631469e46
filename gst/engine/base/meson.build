sources = files('json.cpp', 'report.cpp', 'text.cpp', 'thread_pool.cpp')
