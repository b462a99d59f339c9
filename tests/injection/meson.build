c_tests += {'injection': files('test-injection.c'), 'injection-strata': files('test-strata.c')}
