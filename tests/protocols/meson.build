c_tests += {
  'protocols': files('test-protocols.c', '../analytic/fixture.c'),
  'protocols-aloha': files('test-aloha.c', '../analytic/fixture.c'),
  'protocols-can-bounds': files('test-can-bounds.c', '../analytic/fixture.c'),
  'protocols-can-studies': files('test-can-studies.c', '../analytic/fixture.c'),
  'protocols-plca': files('test-plca.c', '../analytic/fixture.c'),
  'protocols-tdma': files('test-tdma.c', '../analytic/fixture.c'),
  'protocols-wifi': files('test-wifi.c', '../analytic/fixture.c'),
}
