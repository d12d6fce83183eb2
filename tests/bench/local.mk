# `make bench [ONLY=part]` times panta beside OpenFOAM; bench.py lists the parts.
.PHONY: bench
bench: all
	@$(AM_TESTS_ENVIRONMENT) PANTA_CACHE='$(abs_builddir)/mesh-cache' \
	  $(srcdir)/tests/bench/bench.py $(ONLY)
