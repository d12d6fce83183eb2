libpanta_a_SOURCES += \
  core/mesh/box.c \
  core/mesh/capacity.c \
  core/mesh/cut.c \
  core/mesh/draft.c \
  core/mesh/faces.c \
  core/mesh/geometry.c \
  core/mesh/gmsh.c \
  core/mesh/gmsh_cells.c \
  core/mesh/gmsh_groups.c \
  core/mesh/groups.c \
  core/mesh/locate.c \
  core/mesh/mesh.c \
  core/mesh/order.c \
  core/mesh/overlap.c \
  core/mesh/periodic.c \
  core/mesh/read.c \
  core/mesh/scanner.c \
  core/mesh/sort.c \
  core/mesh/source.c \
  core/mesh/su2.c \
  core/mesh/survey.c
