race_aids = get_option('b_sanitize') == 'thread' ? files('tsan-glib.c') : []
c_tests += {
  'study-kinds': files('test-kinds.c'),
  'study-long-runs': files('test-long-runs.c') + race_aids,
  'study-pool': files('mock-unit.c', 'test-pool.c') + race_aids,
  'study-run': files('test-run.c') + race_aids,
  'study-splitting': files('test-splitting.c'),
}
