panta_SOURCES += core/cli/main.c
