protocols_sources += files('formulas.c', 'plca.c', 'simulator.c')
