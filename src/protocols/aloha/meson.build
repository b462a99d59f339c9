protocols_sources += files('aloha.c', 'chain.c', 'formulas.c', 'simulator.c')
