libpanta_a_SOURCES += \
  core/stages/arrays.c \
  core/stages/block_tables.c \
  core/stages/blocks.c \
  core/stages/boundary_pressure.c \
  core/stages/boundary_transport.c \
  core/stages/conditions.c \
  core/stages/geometry.c \
  core/stages/guides.c \
  core/stages/initial.c \
  core/stages/jumps.c \
  core/stages/motion.c \
  core/stages/observe.c \
  core/stages/pipeline.c \
  core/stages/pressure.c \
  core/stages/records.c \
  core/stages/settle.c \
  core/stages/smoothing.c \
  core/stages/solver.c \
  core/stages/surface.c \
  core/stages/timestep.c \
  core/stages/transport.c \
  core/stages/variables.c
