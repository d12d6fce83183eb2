libpanta_a_SOURCES += \
  core/plugin/conformance.c \
  core/plugin/eos_state.c \
  core/plugin/instance.c \
  core/plugin/loader.c \
  core/plugin/registry.c \
  core/plugin/trial.c \
  core/plugin/trial_bc.c \
  core/plugin/trial_eos.c \
  core/plugin/trial_flux.c \
  core/plugin/trial_limiter.c \
  core/plugin/trial_meshmotion.c \
  core/plugin/trial_rheology.c \
  core/plugin/trial_source.c

pkginclude_HEADERS = \
  core/include/panta/bc.h \
  core/include/panta/eos.h \
  core/include/panta/flux.h \
  core/include/panta/limiter.h \
  core/include/panta/meshmotion.h \
  core/include/panta/plugin.h \
  core/include/panta/rheology.h \
  core/include/panta/source.h
pkgconfig_DATA = panta.pc

# Installed folders are given relative to the command, so that an installation can be moved.
BUILT_SOURCES += paths.h
CLEANFILES += paths.h
from_bindir = $$(realpath -ms --relative-to='$(bindir)' '$(1)')
$(libpanta_a_OBJECTS): | paths.h
paths.h: FORCE
	@printf '#define PANTA_%s "%s"\n' SOURCE_TREE "$$(realpath '$(srcdir)')" \
	  BIN_TO_PLUGINS "$(call from_bindir,$(pkglibdir))" \
	  BIN_TO_CASES "$(call from_bindir,$(casesdir))" \
	  BIN_TO_HEADERS "$(call from_bindir,$(includedir))" >$@.$$$$; \
	if cmp -s $@.$$$$ $@; then rm $@.$$$$; else mv $@.$$$$ $@; fi
.PHONY: FORCE
