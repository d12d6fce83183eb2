libpanta_a_SOURCES += core/fem/preconditioner.c

solver_LTLIBRARIES += core/fem/cholesky.la
core_fem_cholesky_la_LIBADD = $(CHOLMOD_LIBS)
if HAVE_HYPRE
solver_LTLIBRARIES += core/fem/amg.la
core_fem_amg_la_LIBADD = $(HYPRE_LIBS)
endif
