sources = files('description.cpp', 'iturtpdepay.cpp', 'iturtppay.cpp', 'packet_lists.cpp', 'sdp_reader.cpp', 'sdp_writer.cpp')
