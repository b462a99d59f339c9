c_tests += {
  'sim-order': files('test-order.c', '../analytic/fixture.c'),
  'sim-state': files('test-state.c', '../analytic/fixture.c'),
}
