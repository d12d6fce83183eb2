# `make bench [ONLY=part]` times panta beside its peers; bench.py lists the parts.
.PHONY: bench bench-plugins clean-bench
bench: all bench-plugins
	@$(AM_TESTS_ENVIRONMENT) PANTA_CACHE='$(abs_builddir)/mesh-cache' \
	  $(srcdir)/tests/bench/bench.py $(ONLY)

# The default flux and limiter, as a CPU with narrower vectors runs them.
bench-plugins:
if X86_64
	@for path in plain avx2; do \
	  $(MKDIR_P) $@/$$path; \
	  for plugin in flux/rusanov limiters/mc; do \
	    $(CC) -I$(srcdir)/core/include $(AM_CFLAGS) $(CFLAGS) -shared -fPIC -DPANTA_VECTORISED= \
	      $$(test $$path = plain || echo -mavx2) $(srcdir)/plugins/$$plugin.c \
	      -o $@/$$path/$${plugin#*/}.so || exit; \
	  done; \
	done
endif

clean-local: clean-bench
clean-bench:
	rm -rf bench-plugins
