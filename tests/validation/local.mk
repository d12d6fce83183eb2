# Each topic runs small in `make check`, and in full in `make validate [ONLY=topic] [ITEM=words]`.
VALIDATION_TOPICS = \
  tests/validation/vortices.lua tests/validation/riemann.lua tests/validation/waves.lua \
  tests/validation/invariants.lua tests/validation/diffusion.lua tests/validation/viscous.lua \
  tests/validation/cleaning.lua tests/validation/motion.lua tests/validation/surface.lua \
  tests/validation/gravity.lua tests/validation/locality.lua tests/validation/openings.lua \
  tests/validation/step.lua tests/validation/solids.lua tests/validation/scalars.lua \
  tests/validation/manufactured.lua tests/validation/gasdynamics.lua \
  tests/validation/navier_stokes.lua tests/validation/heat.lua \
  tests/validation/plasticity.lua tests/validation/strong_shocks.lua tests/validation/sweep.lua
TESTS += $(VALIDATION_TOPICS) tests/validation/yardsticks.lua

.PHONY: validate validation-page readme-picture clean-validation
validate: all
	@$(AM_TESTS_ENVIRONMENT) export PANTA_FIGURES='$(abs_builddir)/figures'; missed=; \
	for topic in $(or $(ONLY),$(basename $(notdir $(VALIDATION_TOPICS)))); do \
	  echo "== $$topic"; \
	  $(LUA) $(AM_LUA_LOG_FLAGS) $(srcdir)/tests/validation/$$topic.lua '$(ITEM)' || \
	    missed="$$missed $$topic"; \
	done; \
	test -z "$$missed" || { echo "These topics miss:$$missed"; exit 1; }

validation-page:
	$(srcdir)/tests/validation/gallery.py figures $(srcdir)/docs/validation.md

readme-picture: all
	$(srcdir)/tests/validation/picture.py ./panta $(srcdir)/scripts/cases $(srcdir)/docs/images/gallery.png

clean-local: clean-validation
clean-validation:
	rm -rf figures mesh-cache
