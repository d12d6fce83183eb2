libpanta_a_SOURCES += \
  core/stages/boundary/conditions.c \
  core/stages/boundary/pressure.c \
  core/stages/boundary/transport.c \
  core/stages/components.c \
  core/stages/fields/cells.c \
  core/stages/fields/flow.c \
  core/stages/fields/records.c \
  core/stages/fields/registry.c \
  core/stages/geometry.c \
  core/stages/motion/constraints.c \
  core/stages/motion/motion.c \
  core/stages/motion/smoothing.c \
  core/stages/motion/surface.c \
  core/stages/observe.c \
  core/stages/pipeline.c \
  core/stages/pressure.c \
  core/stages/recovery.c \
  core/stages/scalars.c \
  core/stages/setup/block_tables.c \
  core/stages/setup/blocks.c \
  core/stages/setup/initial.c \
  core/stages/setup/jumps.c \
  core/stages/solver.c \
  core/stages/sources/rates.c \
  core/stages/sources/sources.c \
  core/stages/timestep.c \
  core/stages/transport.c
