/* The solver's inside, and the stages of a step. A status that a stage returns is the same on all
 * ranks. */
#ifndef PANTA_STAGES_STAGES_H
#define PANTA_STAGES_STAGES_H

#include "base/ranks.h"
#include "fem/linear.h"
#include "mesh/components.h"
#include "stages/fields/registry.h"

/* A Dirichlet vertex: an owned one whose pressure a boundary fixes. */
typedef struct panta_fixed_vertex {
  panta_index vertex, face; /* one of the boundary's faces that has it */
  double initial_p;
  double given_p; /* at the end of the step */
} panta_fixed_vertex;

typedef struct panta_patch {
  const panta_boundary *boundary;
  panta_bc_rule rule;
  panta_index fixed_count;
  panta_fixed_vertex *fixed;
  /* Room for the values of the condition's fields: [parameter][component][point]. */
  double ***field;
} panta_patch;

/* What a boundary face needs beyond the kernels' panta_boundary_face. */
typedef struct panta_face_extra {
  double initial[PANTA_STATE_WIDTH];
  double node[3];       /* at the end of the step */
  double end_normal[3]; /* area-weighted */

  double volume_flux;  /* through the face, in the pressure equation */
  panta_index stencil; /* the slot across which its cell's second stencil lies */
} panta_face_extra;

typedef struct panta_diffusion panta_diffusion;
typedef struct panta_motion panta_motion;
typedef struct panta_openings panta_openings;
typedef struct panta_scalars panta_scalars;
typedef struct panta_search panta_search;
typedef struct panta_solid panta_solid;
typedef struct panta_sources panta_sources;

struct panta_solver {
  const panta_problem *problem;
  panta_mesh *mesh;
  const panta_kernels *kernels;
  panta_field_registry fields;
  panta_step step;
  int thread_count;
  panta_workspace *workspace; /* for each thread */
  panta_tally *block_tallies;
  panta_p1 p1;
  double *linear_work;

  /* A step goes from `now` to `next`. */
  panta_state now, next;
  double end_time;
  bool is_past_retry; /* no shorter step would mend its failure */

  /* Recovery derives these from `now`. */
  panta_primitives primitive;
  panta_vertex_thermodynamics vertex;
  /* At the cells: the gradient of the pressure that transport feels, less the body force. That
   * is the last step's viscous force plus the weight: rho g, as such a gradient balances it. */
  double *pressure_gradient[3], *body_force[3], *weight[3];
  /* If sources or conduction look ahead: what the last step has added to the predicted p. */
  double *pressure_change, *next_pressure_change;
  panta_stratification stratification;
  panta_background *background;
  double *element_gradient;
  double *least_p; /* at the vertices, for the next step */
  panta_tally cells, vertices;
  bool has_slow_cells; /* with a positive low-Mach weight, on any rank */

  /* Transport. */
  panta_transported star;
  bool keeps_mass_flux;
  double *halo_outflow[PANTA_MAX_VARIABLES + 1];
  panta_redistribution redistribution;

  /* Pressure. */
  panta_pressure_equation equation;
  panta_linear pressure;
  const double *latest_p; /* p_explicit until a Picard pass has given p_theta */
  double consistent_mass;

  /* The mesh's connected components; see components.h. */
  panta_components components;
  double *component_sums, *component_balance, *element_rhs;

  /* Boundaries. */
  panta_patch *patches;
  panta_boundary_face *boundary;
  panta_face_extra *faces;
  panta_boundary_batch *batch;
  double *force[3];     /* [axis][boundary face] */
  double *mass_outflow; /* [boundary face], in unit time */
  double *heat_outflow; /* the same, by conduction. Transport sets it; later stages add to it. */
  bool has_fixed_pressure, has_free_surface;
  double *is_free;                       /* 0 at a Dirichlet vertex, else 1 */
  double *surface_stress, *surface_area; /* at the vertices of a free surface */

  /* Each exists only in a case that has the like. */
  panta_diffusion *diffusion;
  panta_motion *motion;
  panta_openings *openings;
  panta_scalars *scalars;
  panta_sources *sources;
  panta_search *search;      /* for a steady flow */
  panta_solid *solid;        /* the implicit scheme, which then takes every step */
  double *first_position[3]; /* of the points, where displacements count */

  struct panta_step_control *control;
  double initial_inverse_size;
  panta_progress progress;
  double *progress_record, *reference_record;
  panta_pool pool;
};

/* Cells are computed on the near ghosts too, and so are elements; that saves exchanges. Sums at
 * vertices are whole only where they are owned. */
static inline void panta_over_cells(const panta_solver *solver, panta_range_task *task,
                                    const void *job) {
  panta_over_ranges(solver->mesh->near.cells, task, job);
}

static inline void panta_over_owned_cells(const panta_solver *solver, panta_range_task *task,
                                          const void *job) {
  panta_over_ranges(solver->mesh->owned.cells, task, job);
}

static inline void panta_over_elements(const panta_solver *solver, panta_range_task *task,
                                       const void *job) {
  panta_over_ranges(solver->mesh->elements, task, job);
}

static inline void panta_over_owned_vertices(const panta_solver *solver, panta_range_task *task,
                                             const void *job) {
  panta_over_ranges(solver->mesh->owned.vertices, task, job);
}

/* Runs the blocks at these places of their order. The tally is this rank's. */
panta_tally panta_over_some_blocks(const panta_solver *solver, panta_index first, panta_index end,
                                   panta_block_kernel *kernel, const void *job);

static inline panta_tally panta_over_blocks(const panta_solver *solver, panta_block_kernel *kernel,
                                            const void *job) {
  return panta_over_some_blocks(solver, 0, solver->step.blocks.count, kernel, job);
}

/* Collective: each gives the tally of the whole domain. The first two run on the near ghosts too,
 * so their tasks must tally only what is owned. */
static inline panta_tally panta_tally_cells(const panta_solver *solver, panta_range_task *task,
                                            const void *job) {
  return panta_over_domain(solver->mesh->near.cells, task, job);
}

static inline panta_tally panta_tally_elements(const panta_solver *solver, panta_range_task *task,
                                               const void *job) {
  return panta_over_domain(solver->mesh->near.elements, task, job);
}

static inline panta_tally panta_tally_vertices(const panta_solver *solver, panta_range_task *task,
                                               const void *job) {
  return panta_over_domain(solver->mesh->owned.vertices, task, job);
}

static inline void panta_share_vertices(const panta_solver *solver, double *const *arrays,
                                        int count) {
  panta_halo_exchange(solver->mesh->halo.vertices, arrays, count);
}

/* The step that a cell takes. */
static inline double panta_cell_step(const panta_step *step, panta_index cell) {
  return step->pace ? step->dt * step->pace[cell] : step->dt;
}

/* `before` or `after` with its true volumes, by which a force or a heating per volume counts. */
static inline const panta_geometry *panta_unpaced(const panta_step *step,
                                                  const panta_geometry *geometry) {
  return step->pace ? &step->unpaced : geometry;
}

#define PANTA_SWAP(type, a, b)                                                                     \
  do {                                                                                             \
    type swapped_ = (a);                                                                           \
    (a) = (b);                                                                                     \
    (b) = swapped_;                                                                                \
  } while (0)

static inline double panta_dot(const double a[3], const double b[3]) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/* fields/ and setup/: a failure to allocate shows in the pool. */
void panta_declare_flow(panta_solver *solver);
void panta_declare_run(panta_solver *solver);
panta_index panta_block_length(const panta_step *step);
void panta_blocks_create(panta_solver *solver);
void panta_tabulate_blocks(panta_solver *solver);

/* geometry.c */
/* Fills step.after from the positions: as they stand, or as the motion has just left them. */
panta_status panta_measure_mesh(panta_solver *solver, panta_error *error);
panta_status panta_measure_moved_mesh(panta_solver *solver, panta_sums drift_sums,
                                      panta_error *error);
/* A boundary face's area-weighted normal, with the mesh moved on by `steps` displacements. */
void panta_face_normal(const panta_solver *solver, panta_index face, double steps,
                       double normal[3]);
/* The lumped L2 projection of cell values, at the owned vertices. */
void panta_project_to_vertices(panta_solver *solver, const double *at_cells, double *at_vertices);

/* fields/cells.c */
void panta_cell_variables(const panta_solver *solver, panta_index cell, double *w);
/* The mean over the vertices of a cell's face. */
double panta_face_mean(const panta_step *step, const double *at_vertices, panta_index cell);
/* H of the new density and the latest pressure, and the part of e that the pressure stage moves. */
double panta_cell_enthalpy(const panta_solver *solver, panta_index cell);
double panta_cell_carried_energy(const panta_solver *solver, panta_index cell);

/* setup/initial.c */
panta_status panta_sample_initial_state(panta_solver *solver, panta_error *error);

/* recovery.c: derives all that follows from `now`, and fails where that is not physical. The first
 * trusts what the correction has left; the second needs nothing but the stored fields. */
panta_status panta_recover(panta_solver *solver, panta_error *error);
panta_status panta_recover_anew(panta_solver *solver, panta_error *error);
panta_recovery_job panta_recovery_job_of(const panta_solver *solver);

/* pressure.c: the gradient of p in the elements; and that, averaged into `pressure_gradient`. */
void panta_differentiate(panta_solver *solver, const double *p, bool at_mid_step);
void panta_find_pressure_gradient(panta_solver *solver, const double *p, bool at_mid_step);

/* The remainder of sum = p_predicted + change, in a run that keeps one. */
void panta_keep_remainder(const panta_solver *solver, const double *change, const double *sum,
                          double *remainder);
/* How many times `pressure_change` may be expected in this step. */
double panta_extrapolated_steps(const panta_solver *solver);

/* debt.c */
void panta_plan_debt(panta_solver *solver);
void panta_update_debt(panta_solver *solver);

/* timestep.c */
panta_outlook panta_limit_step(const panta_solver *solver);
/* What no local step may exceed. */
double panta_longest_local_step(const panta_solver *solver);
/* The CFL limit of the explicit waves, from a tally of measure_signal_speeds. */
double panta_signal_step(const panta_solver *solver, const panta_tally *cells);

/* The stages. PANTA_FAILED asks for a shorter step; any other failure ends the run. */
panta_status panta_stage_move_mesh(panta_solver *solver, panta_error *error);
panta_status panta_stage_transport(panta_solver *solver, panta_error *error);
/* Returns the mechanical energy that this rank releases, which the solve needs. */
double panta_stage_interpolate(panta_solver *solver, int pass);
panta_status panta_stage_solve_pressure(panta_solver *solver, int pass, double released,
                                        double *reference, panta_error *error);
void panta_stage_correct(panta_solver *solver);

#endif
