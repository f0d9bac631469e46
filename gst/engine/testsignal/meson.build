sources = files(
  'canvas.cpp', 'lettering.cpp', 'patterns.cpp', 'patterns/bars.cpp', 'patterns/fields.cpp',
  'patterns/geometry.cpp', 'patterns/moving.cpp', 'patterns/probe.cpp', 'patterns/ramps.cpp',
  'patterns/waves.cpp', 'probe_chart.cpp', 'renderer.cpp', 'row.cpp',
)
