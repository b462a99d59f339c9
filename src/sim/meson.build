sim_sources = files(
  'arrivals.c',
  'clocks.c',
  'contest.c',
  'details.c',
  'faults.c',
  'flood.c',
  'layout.c',
  'line.c',
  'memory.c',
  'observe.c',
  'phases.c',
  'plan.c',
  'shadow.c',
  'sim.c',
  'sources.c',
  'steps.c',
  'tick.c',
  'timeline.c',
  'timers.c',
  'wholes.c',
)
sim_uses = [stats_dep, model_dep]
sim_dep = declare_dependency(
  link_with: static_library('lw-sim', sim_sources, include_directories: includes, dependencies: sim_uses),
  include_directories: includes,
  dependencies: sim_uses,
)
