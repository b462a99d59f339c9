analytic_sources = files(
  'analytic.c',
  'delays.c',
  'formulas.c',
  'polling.c',
  'queue.c',
  'saturation.c',
  'stability.c',
  'survey.c',
  'tail.c', 'turns.c',
)
analytic_uses = [model_dep]
analytic_dep = declare_dependency(
  link_with: static_library('lw-analytic', analytic_sources, include_directories: includes, dependencies: analytic_uses),
  include_directories: includes,
  dependencies: analytic_uses,
)
