sources = files(
  'canvas.cpp', 'patterns.cpp', 'patterns/bars.cpp', 'patterns/bt2111.cpp', 'patterns/chart.cpp',
  'patterns/flat_fields.cpp', 'patterns/geometry.cpp', 'patterns/moving.cpp', 'patterns/ramps.cpp',
  'patterns/sync.cpp', 'patterns/waves.cpp', 'tones.cpp', 'renderer.cpp', 'row.cpp', 'test_chart.cpp', 'text_overlay.cpp',
)
