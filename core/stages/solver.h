/* The solver as the rest of the program sees it. Creating, stepping, resuming and taking the totals
 * are collective, and give all ranks one result. */
#ifndef PANTA_STAGES_SOLVER_H
#define PANTA_STAGES_SOLVER_H

#include "stages/problem.h"

typedef struct panta_solver panta_solver;

/* Samples and checks the initial state. The solver borrows the problem, and moves the mesh. */
panta_status panta_solver_create(const panta_problem *problem, panta_mesh *mesh,
                                 panta_solver **solver, panta_error *error);
void panta_solver_free(panta_solver *solver);

/* Takes one step toward `target`; the last steps are evened out, and one ends exactly on it. A
 * rejected step is retried shorter. After a failure, state and mesh are the last good ones. */
panta_status panta_solver_step(panta_solver *solver, double target, panta_error *error);

typedef enum panta_stage {
  PANTA_STAGE_MOTION,
  PANTA_STAGE_TRANSPORT,
  PANTA_STAGE_INTERPOLATE,
  PANTA_STAGE_PRESSURE,
  PANTA_STAGE_CORRECT,
  PANTA_STAGE_COUNT
} panta_stage;

/* Why a flow is not steady yet. */
typedef enum panta_unrest { PANTA_SETTLING, PANTA_STALLED, PANTA_STILL_DRIVEN } panta_unrest;

typedef struct panta_progress {
  double time;
  int64_t steps, rejected_steps, total_iterations;
  double dt;                               /* of the last step */
  int iterations;                          /* of the last step's pressure solves */
  const char *linear_method;               /* that the last pressure solve used */
  const char *vector_path;                 /* "plain", "avx2" or "avx512" */
  double stage_seconds[PANTA_STAGE_COUNT]; /* in this process */
  panta_error rejection;                   /* why the last rejected step was */
  bool has_implicit_waves, is_steady;
  const char *waves_reason; /* why the case has that scheme */
  /* In the search for a steady flow: the change that remains, as a share of the range of the field
   * that has most left; at most 1. */
  double residual;
  const char *restless_field;
  panta_unrest unrest;
} panta_progress;

/* Gives up the memory that only a step needs, so that output can have it. The next step takes it
 * again, which costs about as much as that step. */
void panta_solver_shed_memory(panta_solver *solver);

const panta_progress *panta_solver_progress(const panta_solver *solver);

typedef struct panta_totals {
  double volume, mass, momentum[3];
  double energy; /* internal, at the absolute pressure, plus mechanical; not gravity's potential */
  double mechanical_energy;
  double curl_A, curl_J;             /* L2 norms; 0 where not carried */
  double scalars[PANTA_MAX_SCALARS]; /* the mass of each: the integral of rho Y */
  double potential_energy;           /* of gravity: the sum of -|C| rho g.x over the cells' nodes */
} panta_totals;

/* Cheap enough for every step. */
panta_totals panta_solver_totals(panta_solver *solver);

/* Too dear for every step. Angular momentum is about the origin. */
typedef struct panta_body_totals {
  double angular_momentum[3];
  double strain_energy; /* of shear, and p^2 / (2 rho c^2); 0 without shear stiffness */
} panta_body_totals;

panta_body_totals panta_solver_body_totals(const panta_solver *solver);

/* The material's, since the start, in a problem that shows it. Thread-safe. */
void panta_solver_displacement(const panta_solver *solver, panta_index vertex,
                               double displacement[3]);

/* What the present state asks of the next step. */
typedef struct panta_outlook {
  double dt;         /* INFINITY if nothing limits it */
  const char *limit; /* such as "the flow speed" or "time.max_dt" */
  double max_speed, max_mach, max_sound_speed;
  double max_sound_rate; /* the acoustic Courant number of a unit step */
} panta_outlook;

panta_outlook panta_solver_outlook(panta_solver *solver);

/* The state at a dual cell's node; A = I and J = 0 where they are not carried. Thread-safe. */
void panta_solver_cell_state(const panta_solver *solver, panta_index cell,
                             double state[PANTA_STATE_WIDTH]);

/* The mass fraction of one of the problem's scalars at a dual cell's node. Thread-safe. */
double panta_solver_cell_scalar(const panta_solver *solver, panta_index cell, int scalar);

/* The equivalent plastic strain of the cells, in a material that yields. */
const double *panta_solver_plastic_strains(const panta_solver *solver);

const double *panta_solver_cell_volumes(const panta_solver *solver);
const double *panta_solver_vertex_pressures(const panta_solver *solver);

/* The force of the material on one boundary face over the last step, with p relative to p_ref. */
void panta_solver_face_force(const panta_solver *solver, panta_index boundary_face,
                             double force[3]);

/* Its moment about the face's middle. Only the implicit scheme for solids has one. */
void panta_solver_face_couple(const panta_solver *solver, panta_index boundary_face,
                              double couple[3]);

/* What left through it in unit time, over the last step. The heat is that of conduction. */
typedef struct panta_outflow {
  double mass, heat;
} panta_outflow;

panta_outflow panta_solver_face_outflow(const panta_solver *solver, panta_index boundary_face);

/* What follows from a state at one point. Uses rho, p, velocity, A and J. Thread-safe. */
typedef struct panta_derived {
  double T, sound_speed;
  double energy;       /* total, per volume, less the internal energy at (rho0, p_ref) */
  double stress[3][3]; /* Cauchy's, tension positive: -(p I + sigma + omega) */
  double heat_flux[3];
} panta_derived;

panta_derived panta_solver_derive(const panta_solver *solver,
                                  const double state[PANTA_STATE_WIDTH]);

/* The same of a cell's own state, with what viscosity and conduction add to the fluxes. */
panta_derived panta_solver_derive_at(const panta_solver *solver, panta_index cell,
                                     const double state[PANTA_STATE_WIDTH]);

typedef enum panta_record_location {
  PANTA_AT_RUN, /* a few numbers that belong to no place */
  PANTA_AT_CELLS,
  PANTA_AT_VERTICES,
  PANTA_AT_POINTS,
  PANTA_AT_BOUNDARY_FACES,
  PANTA_AT_ELEMENTS,
  /* Steers the linear solvers only, in this mesh's own numbering. A restart needs it to repeat a
   * run bit for bit, and otherwise leaves it as it is. */
  PANTA_AT_CACHE
} panta_record_location;

typedef struct panta_record {
  const char *name;
  panta_record_location location;
  size_t count;
  double *values;
  bool is_optional; /* a checkpoint may lack it; it then keeps its initial value */
} panta_record;

/* All that the next steps depend on, the mesh's positions and the progress included; valid until
 * the next step. To restart, overwrite the values of the owned entities and of all points, and call
 * panta_solver_resume(). */
const panta_record *panta_solver_records(panta_solver *solver, int *count);
panta_status panta_solver_resume(panta_solver *solver, panta_error *error);

#endif
