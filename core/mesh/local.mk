libpanta_a_SOURCES += \
  core/mesh/box.c \
  core/mesh/capacity.c \
  core/mesh/cut.c \
  core/mesh/division.c \
  core/mesh/draft.c \
  core/mesh/faces.c \
  core/mesh/geometry.c \
  core/mesh/gmsh.c \
  core/mesh/gmsh_cells.c \
  core/mesh/gmsh_groups.c \
  core/mesh/groups.c \
  core/mesh/halo.c \
  core/mesh/locate.c \
  core/mesh/mesh.c \
  core/mesh/order.c \
  core/mesh/overlap.c \
  core/mesh/part.c \
  core/mesh/periodic.c \
  core/mesh/read.c \
  core/mesh/regions.c \
  core/mesh/scanner.c \
  core/mesh/selection.c \
  core/mesh/sort.c \
  core/mesh/source.c \
  core/mesh/su2.c \
  core/mesh/survey.c

if HAVE_MPI
solver_LTLIBRARIES += core/mesh/metis.la
core_mesh_metis_la_LIBADD = $(METIS_LIBS)
endif
