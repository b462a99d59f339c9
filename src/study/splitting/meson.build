study_sources += files(
  'importance.c',
  'levels.c',
  'obstacles.c',
  'pilot.c',
  'splitting.c',
  'trials.c',
)
