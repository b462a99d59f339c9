c_tests += {
  'sweep-collapse': files('test-collapse.c'),
  'sweep-evidence': files('test-evidence.c'),
  'sweep-goal': files('test-goal.c'),
  'sweep-metrics': files('test-metrics.c'),
  'sweep-overload': files('test-overload.c'),
  'sweep-rules': files('test-rules.c'),
  'sweep-shadows': files('test-shadows.c', '../analytic/fixture.c'),
  'sweep-tail': files('test-tail.c'),
  'sweep-traffic': files('test-traffic.c'),
}
