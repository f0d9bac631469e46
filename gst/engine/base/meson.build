sources = files('figures.cpp', 'report.cpp', 'thread_pool.cpp')
