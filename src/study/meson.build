study_sources = files(
  'collapse.c',
  'contradictions.c',
  'inputs.c',
  'list.c',
  'notifier.c',
  'pool.c',
  'pool-entry.c',
  'run.c',
  'spacing.c',
  'unit.c',
  'unseen.c',
)
subdir('splitting')
subdir('sweep')
subdir('injection')
subdir('performability')
study_uses = [sim_dep, analytic_dep, proxel_dep]
study_dep = declare_dependency(
  link_with: static_library('lw-study', study_sources, include_directories: includes, dependencies: study_uses),
  include_directories: includes,
  dependencies: study_uses,
)
