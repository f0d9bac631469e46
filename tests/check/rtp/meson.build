sources = files('depay_test.cpp', 'pay_test.cpp', 'sdp_test.cpp')
