libpanta_a_SOURCES += core/kernels/select.c
EXTRA_libpanta_a_DEPENDENCIES = $(libpanta_a_LIBADD)

KERNEL_SOURCES = \
  core/kernels/diffusion/conduction.c \
  core/kernels/diffusion/stress.c \
  core/kernels/geometry/measure.c \
  core/kernels/geometry/projection.c \
  core/kernels/gravity/departure.c \
  core/kernels/gravity/faces.c \
  core/kernels/gravity/weight.c \
  core/kernels/pressure/assemble.c \
  core/kernels/pressure/debt.c \
  core/kernels/pressure/gradient.c \
  core/kernels/pressure/interpolate.c \
  core/kernels/pressure/vertices.c \
  core/kernels/recovery/recover.c \
  core/kernels/sparse.c \
  core/kernels/table.c \
  core/kernels/transport/boundary_flux.c \
  core/kernels/transport/cleaning.c \
  core/kernels/transport/dual_flux.c \
  core/kernels/transport/reconstruct.c \
  core/kernels/transport/redistribute.c \
  core/kernels/transport/relax.c \
  core/kernels/transport/scalars.c \
  core/kernels/transport/update.c \
  core/kernels/transport/viscosity.c \
  core/kernels/transport/volume_flux.c

# The kernels are compiled once for each dimension and vector path, and all join libpanta.a.
KERNEL_FLAGS = $(AM_CFLAGS) $(LOOP_CFLAGS) -ffp-contract=fast
AVX2_FLAGS = -mavx2 -mfma
AVX512_FLAGS = -mavx512f -mavx512dq -mavx512vl -mfma

EXTRA_LIBRARIES = libplain2d.a
libplain2d_a_SOURCES = $(KERNEL_SOURCES)
libplain2d_a_CFLAGS = $(KERNEL_FLAGS) -DPANTA_PATH=plain -DPANTA_DIM=2
libpanta_a_LIBADD += $(libplain2d_a_OBJECTS)

EXTRA_LIBRARIES += libplain3d.a
libplain3d_a_SOURCES = $(KERNEL_SOURCES)
libplain3d_a_CFLAGS = $(KERNEL_FLAGS) -DPANTA_PATH=plain -DPANTA_DIM=3
libpanta_a_LIBADD += $(libplain3d_a_OBJECTS)

if X86_64
AM_CPPFLAGS += -DPANTA_VECTOR_PATHS

EXTRA_LIBRARIES += libavx22d.a
libavx22d_a_SOURCES = $(KERNEL_SOURCES)
libavx22d_a_CFLAGS = $(KERNEL_FLAGS) $(AVX2_FLAGS) -DPANTA_PATH=avx2 -DPANTA_DIM=2
libpanta_a_LIBADD += $(libavx22d_a_OBJECTS)

EXTRA_LIBRARIES += libavx23d.a
libavx23d_a_SOURCES = $(KERNEL_SOURCES)
libavx23d_a_CFLAGS = $(KERNEL_FLAGS) $(AVX2_FLAGS) -DPANTA_PATH=avx2 -DPANTA_DIM=3
libpanta_a_LIBADD += $(libavx23d_a_OBJECTS)

EXTRA_LIBRARIES += libavx5122d.a
libavx5122d_a_SOURCES = $(KERNEL_SOURCES)
libavx5122d_a_CFLAGS = $(KERNEL_FLAGS) $(AVX512_FLAGS) -DPANTA_PATH=avx512 -DPANTA_DIM=2
libpanta_a_LIBADD += $(libavx5122d_a_OBJECTS)

EXTRA_LIBRARIES += libavx5123d.a
libavx5123d_a_SOURCES = $(KERNEL_SOURCES)
libavx5123d_a_CFLAGS = $(KERNEL_FLAGS) $(AVX512_FLAGS) -DPANTA_PATH=avx512 -DPANTA_DIM=3
libpanta_a_LIBADD += $(libavx5123d_a_OBJECTS)
endif
