libpanta_a_SOURCES += \
  core/base/crowding.c \
  core/base/csv.c \
  core/base/error.c \
  core/base/home.c \
  core/base/launcher.c \
  core/base/log.c \
  core/base/memory.c \
  core/base/names.c \
  core/base/ranges.c \
  core/base/ranks.c \
  core/base/text.c

if HAVE_MPI
solver_LTLIBRARIES += core/base/mpi.la
core_base_mpi_la_LIBADD = $(MPI_LIBS)
endif
