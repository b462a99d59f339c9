protocols_sources += files('lone-ring.c', 'ring.c', 'short-cut.c', 'token.c', 'walk.c')
