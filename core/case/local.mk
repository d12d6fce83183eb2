libpanta_a_SOURCES += \
  core/case/advice.c \
  core/case/agreement.c \
  core/case/boundaries.c \
  core/case/case.c \
  core/case/effort.c \
  core/case/functions.c \
  core/case/heat_flux.c \
  core/case/keys.c \
  core/case/moduli.c \
  core/case/params.c \
  core/case/plan.c \
  core/case/plugins.c \
  core/case/reader.c \
  core/case/recycler.c \
  core/case/relaxing.c \
  core/case/rheology.c \
  core/case/rules.c \
  core/case/scalars.c \
  core/case/script.c \
  core/case/traversal.c \
  core/case/values.c \
  core/case/words.c
