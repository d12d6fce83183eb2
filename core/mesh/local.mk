libpanta_a_SOURCES += \
  core/mesh/box.c \
  core/mesh/capacity.c \
  core/mesh/faces.c \
  core/mesh/geometry.c \
  core/mesh/groups.c \
  core/mesh/locate.c \
  core/mesh/mesh.c \
  core/mesh/order.c \
  core/mesh/periodic.c \
  core/mesh/read.c \
  core/mesh/sort.c \
  core/mesh/source.c
