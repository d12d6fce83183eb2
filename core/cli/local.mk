panta_SOURCES += core/cli/main.c
panta_SOURCES += core/cli/options.c
libpanta_a_SOURCES += core/cli/run.c core/cli/converge.c
panta_SOURCES += core/cli/mesh.c
