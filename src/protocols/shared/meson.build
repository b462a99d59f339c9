protocols_sources += files('ring.c', 'token.c', 'walk.c')
