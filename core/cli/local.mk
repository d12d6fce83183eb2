panta_SOURCES += core/cli/main.c
panta_SOURCES += core/cli/options.c
libpanta_a_SOURCES += core/cli/run.c core/cli/converge.c core/cli/check.c
panta_SOURCES += core/cli/mesh.c
panta_SOURCES += core/cli/new_plugin.c core/cli/plugins.c
dist_man1_MANS = docs/panta.1

# The templates of new-plugin are compiled into the command, each as a string.
TEMPLATES = $(addprefix $(srcdir)/core/cli/templates/,bc.c eos.c flux.c limiter.c meshmotion.c \
  rheology.c source.c plugin.mk)
BUILT_SOURCES += templates.h
CLEANFILES += templates.h
$(panta_OBJECTS): | templates.h
templates.h: $(TEMPLATES)
	$(AM_V_GEN)for file in $(TEMPLATES); do name=$${file##*/}; \
	  echo "static const char template_$${name%.*}[] ="; \
	  sed 's/[\\"?]/\\&/g; s/.*/"&\\n"/' "$$file"; echo ';'; done >$@
