libpanta_a_SOURCES += \
  core/health/density.c \
  core/health/entered.c \
  core/health/health.c \
  core/health/layers.c \
  core/health/tangling.c
