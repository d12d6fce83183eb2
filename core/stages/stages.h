/* The solver's inside, and the stages of a step. A status that a stage returns is the same on all
 * ranks. */
#ifndef PANTA_STAGES_STAGES_H
#define PANTA_STAGES_STAGES_H

#include "base/ranks.h"
#include "fem/linear.h"
#include "stages/solver.h"

/* An owned vertex whose pressure a boundary fixes. */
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

typedef struct panta_motion panta_motion;

enum { PANTA_MAX_RECORDS = 64 };

struct panta_solver {
  const panta_problem *problem;
  panta_mesh *mesh;
  const panta_kernels *kernels;
  panta_flow flow;
  int thread_count;
  panta_scratch *scratch; /* for each thread */
  panta_tally *block_tallies;

  panta_p1 p1;
  panta_linear pressure;
  double *weights, *is_free, *linear_work;
  bool has_fixed_pressure;

  panta_patch *patches;
  panta_face_extra *faces;
  panta_boundary_batch *batch;
  double *force[3];       /* [axis][boundary face] */
  double *surface_stress; /* at the vertices, with a free surface */

  panta_motion *motion; /* NULL on a fixed mesh */

  panta_tally cells, vertices; /* of the settled state */
  double first_waiting_step;   /* 0 unless all starts at rest, and functions will set it going */
  double initial_inverse_size;
  panta_progress progress;

  panta_record records[PANTA_MAX_RECORDS];
  double progress_record[6], reference_record[2];
  panta_pool pool;
};

/* Cells are computed on the near ghosts too, and so are elements; that saves exchanges. Sums at
 * vertices are whole only where they are owned. */
static inline void panta_over_cells(const panta_solver *solver, panta_range_task *task) {
  panta_over_ranges(solver->mesh->near.cells, task, &solver->flow);
}

static inline void panta_over_owned_cells(const panta_solver *solver, panta_range_task *task) {
  panta_over_ranges(solver->mesh->owned.cells, task, &solver->flow);
}

static inline void panta_over_elements(const panta_solver *solver, panta_range_task *task) {
  panta_over_ranges(solver->mesh->elements, task, &solver->flow);
}

static inline void panta_over_owned_vertices(const panta_solver *solver, panta_range_task *task) {
  panta_over_ranges(solver->mesh->owned.vertices, task, &solver->flow);
}

/* Runs the blocks at these places of their order. The tally is this rank's. */
panta_tally panta_over_some_blocks(const panta_solver *solver, panta_index first, panta_index end,
                                   panta_block_kernel *kernel);

static inline panta_tally panta_over_blocks(const panta_solver *solver,
                                            panta_block_kernel *kernel) {
  return panta_over_some_blocks(solver, 0, solver->flow.blocks.count, kernel);
}

/* Collective: each gives the tally of the whole domain. The first two run on the near ghosts too,
 * so their tasks must tally only what is owned. */
static inline panta_tally panta_tally_cells(const panta_solver *solver, panta_range_task *task) {
  return panta_over_domain(solver->mesh->near.cells, task, &solver->flow);
}

static inline panta_tally panta_tally_elements(const panta_solver *solver, panta_range_task *task) {
  return panta_over_domain(solver->mesh->near.elements, task, &solver->flow);
}

static inline panta_tally panta_tally_vertices(const panta_solver *solver, panta_range_task *task) {
  return panta_over_domain(solver->mesh->owned.vertices, task, &solver->flow);
}

static inline void panta_share_vertices(const panta_solver *solver, double *const *arrays,
                                        int count) {
  panta_halo_exchange(solver->mesh->halo.vertices, arrays, count);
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

/* arrays.c, blocks.c, block_tables.c: a failure to allocate shows in the pool. */
void panta_flow_allocate(panta_solver *solver);
panta_index panta_block_length(const panta_flow *flow);
void panta_blocks_create(panta_solver *solver);
void panta_tabulate_blocks(panta_solver *solver);
/* [parameter][component][point], with NULL for a parameter that is absent or no field. */
double ***panta_field_buffers(const panta_instance *instance, panta_index count, panta_pool *pool);

/* geometry.c */
panta_status panta_measure_mesh(panta_solver *solver, panta_error *error);
/* A boundary face's area-weighted normal, with the mesh moved on by `steps` displacements. */
void panta_face_normal(const panta_solver *solver, panta_index face, double steps,
                       double normal[3]);
/* The lumped L2 projection of cell values, at the owned vertices. */
void panta_project_to_vertices(panta_solver *solver, const double *at_cells, double *at_vertices);

/* variables.c: between a cell's variables and a state in its public form. */
void panta_state_from_variables(const panta_flow *flow, const double *w, double *state);
void panta_variables_from_state(const panta_flow *flow, const double *state, double *w);
void panta_cell_variables(const panta_flow *flow, panta_index cell, double *w);
double panta_cell_pressure(const panta_flow *flow, const double *p, panta_index cell);
/* H of the new density and the latest pressure, and the part of e that the pressure stage moves. */
double panta_cell_carried_energy(const panta_flow *flow, panta_index cell);
double panta_cell_enthalpy(const panta_flow *flow, panta_index cell);

/* initial.c */
panta_status panta_sample_initial_state(panta_solver *solver, panta_error *error);

/* Gives the near ghosts their owners' state. */
void panta_share_state(panta_solver *solver);

/* settle.c: derives all that follows from the state, and tells whether that is physical. With
 * `knows_gradient`, the cells' pressure gradient is that of the state. */
bool panta_settle(panta_solver *solver, bool knows_gradient);
panta_status panta_name_fault(const panta_solver *solver, panta_error *error);
panta_status panta_check_state(const panta_flow *flow, const double *state, const double x[3],
                               panta_error *error);
/* Computes the elements' gradient of the pressure `push`. */
void panta_differentiate(panta_solver *solver, const double *push);

/* timestep.c */
panta_outlook panta_limit_step(const panta_solver *solver);
/* The CFL limit of the explicit waves, from a tally of measure_pace. */
double panta_signal_step(const panta_solver *solver, const panta_tally *cells);
double panta_first_waiting_step(const panta_solver *solver);

/* The stages. PANTA_FAILED asks for a shorter step; any other failure ends the run. */
panta_status panta_stage_move_mesh(panta_solver *solver, panta_error *error);
panta_status panta_stage_transport(panta_solver *solver, panta_error *error);
/* Returns the mechanical energy that this rank releases, which the solve needs. */
double panta_stage_interpolate(panta_solver *solver, int pass);
panta_status panta_stage_solve_pressure(panta_solver *solver, double released, double *reference,
                                        panta_error *error);
void panta_stage_correct(panta_solver *solver);

#endif
