sources = files(
  'bars.cpp', 'chain_model.cpp', 'master_copy.cpp', 'probe_detail.cpp', 'probe_view.cpp',
  'sampling.cpp', 'succession.cpp', 'verdict.cpp', 'verifier.cpp',
)
