libpanta_a_SOURCES += \
  core/stages/arrays.c \
  core/stages/boundary/conditions.c \
  core/stages/boundary/pressure.c \
  core/stages/boundary/transport.c \
  core/stages/geometry.c \
  core/stages/motion/constraints.c \
  core/stages/motion/motion.c \
  core/stages/motion/smoothing.c \
  core/stages/motion/surface.c \
  core/stages/observe.c \
  core/stages/pipeline.c \
  core/stages/pressure.c \
  core/stages/records.c \
  core/stages/settle.c \
  core/stages/setup/block_tables.c \
  core/stages/setup/blocks.c \
  core/stages/setup/initial.c \
  core/stages/setup/jumps.c \
  core/stages/solver.c \
  core/stages/timestep.c \
  core/stages/transport.c \
  core/stages/variables.c
