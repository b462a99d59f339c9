reference_fixture = files('../analytic/fixture.c')
reference_simulators = files('aloha.c', 'bus.c', 'link.c', 'plca.c', 'ring.c', 'scenario.c', 'stations.c', 'tdma.c') + reference_fixture
reference_simulators += files('cell.c')
c_tests += {
  'reference-agreement': files('test-agreement.c') + reference_simulators,
  'reference-random-hops': files('test-random-hops.c') + reference_simulators,
  'reference-traces': files('test-traces.c') + reference_simulators,
  'reference-can': files('test-can.c', 'can.c') + reference_fixture,
  'reference-conservation': files('test-conservation.c') + reference_fixture,
  'reference-wholes': files('test-wholes.c') + reference_fixture,
  'reference-formulas': files('test-formulas.c') + reference_fixture,
}
python_tests += {'reference-published': files('test_published.py')}
