panta_SOURCES += core/cli/main.c
panta_SOURCES += core/cli/options.c
