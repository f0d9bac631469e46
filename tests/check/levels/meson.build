sources = files('legalizer_test.cpp', 'light_meter_test.cpp', 'meter_test.cpp', 'range_doubt_test.cpp')
