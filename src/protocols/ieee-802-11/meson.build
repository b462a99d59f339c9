protocols_sources += files('check.c', 'formulas.c', 'ieee-802-11.c', 'simulator.c')
