libpanta_a_SOURCES += \
  core/mesh/box.c \
  core/mesh/capacity.c \
  core/mesh/components.c \
  core/mesh/connect/faces.c \
  core/mesh/connect/groups.c \
  core/mesh/connect/order.c \
  core/mesh/connect/overlap.c \
  core/mesh/connect/periodic.c \
  core/mesh/connect/slit.c \
  core/mesh/geometry.c \
  core/mesh/halo.c \
  core/mesh/locate.c \
  core/mesh/mesh.c \
  core/mesh/partition/division.c \
  core/mesh/partition/part.c \
  core/mesh/partition/regions.c \
  core/mesh/partition/selection.c \
  core/mesh/read/cut.c \
  core/mesh/read/draft.c \
  core/mesh/read/gmsh.c \
  core/mesh/read/gmsh_cells.c \
  core/mesh/read/gmsh_groups.c \
  core/mesh/read/read.c \
  core/mesh/read/scanner.c \
  core/mesh/read/su2.c \
  core/mesh/sort.c \
  core/mesh/source.c \
  core/mesh/survey.c

if HAVE_MPI
solver_LTLIBRARIES += core/mesh/partition/metis.la
core_mesh_partition_metis_la_LIBADD = $(METIS_LIBS)
endif
