sources = files(
  'canvas.cpp', 'text_overlay.cpp', 'patterns.cpp', 'patterns/bars.cpp', 'patterns/flat_fields.cpp',
  'patterns/geometry.cpp', 'patterns/moving.cpp', 'patterns/chart.cpp', 'patterns/ramps.cpp',
  'patterns/waves.cpp', 'test_chart.cpp', 'renderer.cpp', 'row.cpp',
)
