/* The vectorised loops. This folder is compiled once for each dimension and instruction set. */
#ifndef PANTA_KERNELS_KERNELS_H
#define PANTA_KERNELS_KERNELS_H

#include "base/ranges.h"
#include "kernels/diffusion/job.h"
#include "kernels/geometry/job.h"
#include "kernels/gravity/job.h"
#include "kernels/pressure/job.h"
#include "kernels/recovery/job.h"
#include "kernels/transport/job.h"

/* Tasks for panta_over_ranges, each with the type of its job. Each is described at its definition.
 */
#define PANTA_RANGE_KERNELS(X)                                                                     \
  X(add_spills, panta_sums)                                                                        \
  X(start_residual, panta_system)                                                                  \
  X(apply_matrix, panta_system)                                                                    \
  X(reduce_residual, panta_system)                                                                 \
  X(take_step, panta_system)                                                                       \
  X(turn_direction, panta_system)                                                                  \
  X(weigh_residual, panta_system)                                                                  \
  X(measure_far_elements, panta_measure_job)                                                       \
  X(project_to_vertices, panta_projection_job)                                                     \
  X(weigh_mid_step_velocity, panta_material_velocity_job)                                          \
  X(project_velocity, panta_material_velocity_job)                                                 \
  X(collect_at_vertices, panta_redistribution_job)                                                 \
  X(redistribute, panta_redistribution_job)                                                        \
  X(collect_scalar, panta_redistribution_job)                                                      \
  X(redistribute_scalar, panta_redistribution_job)                                                 \
  X(bound_scalar, panta_scalar_job)                                                                \
  X(predict_scalar, panta_scalar_job)                                                              \
  X(correct_scalar, panta_scalar_job)                                                              \
  X(limit_scalar, panta_scalar_job)                                                                \
  X(sum_scalar_corrections, panta_scalar_job)                                                      \
  X(update_scalar, panta_scalar_job)                                                               \
  X(renew_wake, panta_wake_job)                                                                    \
  X(relax, panta_relaxation_job)                                                                   \
  X(conduct, panta_diffusion_job)                                                                  \
  X(weigh_diagonal, panta_diffusion_job)                                                           \
  X(measure_bypass, panta_bypass_job)                                                              \
  X(sum_slots, panta_diffusion_job)                                                                \
  X(exert_viscous_stress, panta_diffusion_job)                                                     \
  X(measure_shear_rate, panta_diffusion_job)                                                       \
  X(measure_stratification, panta_weight_job)                                                      \
  X(weigh_cells, panta_weight_job)                                                                 \
  X(measure_departure, panta_departure_job)                                                        \
  X(differentiate_departure, panta_departure_job)                                                  \
  X(average_departure_gradient, panta_departure_job)                                               \
  X(lift_with_mesh, panta_lift_job)                                                                \
  X(differentiate_pressure, panta_differentiation_job)                                             \
  X(average_gradient, panta_gradient_job)                                                          \
  X(correct_momentum, panta_gradient_job)                                                          \
  X(linearise_energy, panta_vertex_job)                                                            \
  X(remove_mean, panta_vertex_job)                                                                 \
  X(weigh_increment, panta_vertex_job)                                                             \
  X(advance_pressure, panta_vertex_job)                                                            \
  X(carry_debt, panta_debt_job)                                                                    \
  X(recover_cells, panta_recovery_job)                                                             \
  X(recover_vertices, panta_recovery_job)                                                          \
  X(measure_signal_speeds, panta_recovery_job)                                                     \
  X(measure_curl, panta_recovery_job)

/* Tasks for panta_over_blocks. */
#define PANTA_BLOCK_KERNELS(X)                                                                     \
  X(measure_block, panta_measure_job)                                                              \
  X(transport_block, panta_transport_job)                                                          \
  X(assemble_pressure, panta_assembly_job)                                                         \
  X(assemble_debt, panta_debt_job)                                                                 \
  X(assemble_divergence, panta_divergence_job)                                                     \
  X(assemble_laplacian, panta_laplacian_job)

typedef void panta_block_kernel(const void *context, const panta_block *block,
                                const panta_workspace *workspace, panta_tally *tally);
typedef void panta_boundary_kernel(const panta_step *step, panta_boundary_batch *batch);

typedef struct panta_kernels {
  const char *path;
  bool uses_vicinities;
#define PANTA_MEMBER(name, job) panta_range_task *name;
  PANTA_RANGE_KERNELS(PANTA_MEMBER)
#undef PANTA_MEMBER
#define PANTA_MEMBER(name, job) panta_block_kernel *name;
  PANTA_BLOCK_KERNELS(PANTA_MEMBER)
#undef PANTA_MEMBER
  panta_boundary_kernel *boundary_flux;
} panta_kernels;

/* The widest path that this CPU runs, or the one that PANTA_SIMD names. */
panta_status panta_kernels_select(int dim, const panta_kernels **kernels, panta_error *error);

#endif
