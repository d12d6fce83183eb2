/* The vectorised loops. This folder is compiled once for each dimension and instruction set. */
#ifndef PANTA_KERNELS_KERNELS_H
#define PANTA_KERNELS_KERNELS_H

#include "base/ranges.h"
#include "kernels/flow.h"

/* Tasks for panta_over_ranges. Each is described at its definition. */
#define PANTA_RANGE_KERNELS(X)                                                                     \
  /* sparse.c */                                                                                   \
  X(add_spills)                                                                                    \
  X(start_residual)                                                                                \
  X(apply_matrix)                                                                                  \
  X(reduce_residual)                                                                               \
  X(take_step)                                                                                     \
  X(turn_direction)                                                                                \
  X(weigh_residual)                                                                                \
  /* geometry.c */                                                                                 \
  X(measure_far_elements)                                                                          \
  /* projection.c */                                                                               \
  X(project_to_vertices)                                                                           \
  X(weigh_mid_step_velocity)                                                                       \
  X(project_velocity)                                                                              \
  /* dilatation.c */                                                                               \
  X(pool_at_vertices)                                                                              \
  X(trade_with_pools)                                                                              \
  /* relax.c */                                                                                    \
  X(relax)                                                                                         \
  /* gradient.c */                                                                                 \
  X(differentiate_pressure)                                                                        \
  X(average_gradient)                                                                              \
  X(correct_momentum)                                                                              \
  /* pressure.c */                                                                                 \
  X(linearise_energy)                                                                              \
  X(remove_mean)                                                                                   \
  X(weigh_increment)                                                                               \
  X(advance_pressure)                                                                              \
  /* settle.c */                                                                                   \
  X(settle_cells)                                                                                  \
  X(settle_vertices)                                                                               \
  X(measure_pace)                                                                                  \
  X(measure_curl)

/* Tasks for panta_over_blocks. */
#define PANTA_BLOCK_KERNELS(X)                                                                     \
  X(measure_block)     /* geometry.c */                                                            \
  X(transport_block)   /* transport.c */                                                           \
  X(assemble_pressure) /* assemble.c */                                                            \
  X(assemble_laplacian)

/* Where the kernels leave their results in a panta_tally. */
enum {
  PANTA_SUM_FAULTS,
  PANTA_SUM_VOLUME,
  PANTA_SUM_MASS,
  PANTA_SUM_ENERGY,
  PANTA_SUM_VECTOR /* three of them */
};
enum { PANTA_SUM_GAIN, PANTA_SUM_RHS, PANTA_SUM_CAPACITY };
enum {
  PANTA_MAX_FLOW_RATE, /* rates are speeds over the cell's size */
  PANTA_MAX_FLOOR,
  PANTA_MAX_INVERSE_SIZE,
  PANTA_MAX_SPEED,
  PANTA_MAX_SOUND_RATE,
  PANTA_MAX_SOUND_SPEED,
  PANTA_MAX_MACH,

  PANTA_MAX_IMPULSE_LIFE, /* 1 / (rho T) */
  PANTA_MAX_COMPRESSION   /* a Mach number that counts the acceleration too */
};

typedef void panta_block_kernel(const panta_flow *flow, const panta_block *block,
                                const panta_scratch *scratch, panta_tally *tally);
typedef void panta_boundary_kernel(const panta_flow *flow, panta_boundary_batch *batch);

typedef struct panta_kernels {
  const char *path;
  bool uses_vicinities;
#define PANTA_MEMBER(name) panta_range_task *name;
  PANTA_RANGE_KERNELS(PANTA_MEMBER)
#undef PANTA_MEMBER
#define PANTA_MEMBER(name) panta_block_kernel *name;
  PANTA_BLOCK_KERNELS(PANTA_MEMBER)
#undef PANTA_MEMBER
  panta_boundary_kernel *boundary_flux;
} panta_kernels;

/* The widest path that this CPU runs, or the one that PANTA_SIMD names. */
panta_status panta_kernels_select(int dim, const panta_kernels **kernels, panta_error *error);

#endif
