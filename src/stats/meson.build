stats_sources = files(
  'batches.c',
  'controls.c',
  'histogram.c',
  'random.c',
  'sampler.c',
  'stopping.c',
)
stats_uses = [base_dep]
stats_dep = declare_dependency(
  link_with: static_library('lw-stats', stats_sources, include_directories: includes, dependencies: stats_uses),
  include_directories: includes,
  dependencies: stats_uses,
)
