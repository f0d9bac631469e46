sources = files(
  'frame_assembler.cpp', 'group_rows.cpp', 'packet.cpp', 'packetizer.cpp', 'receive_clock.cpp', 'receiver.cpp',
  'row_numbering.cpp',
)
kernel_sources += files('group_formats.cpp')
