/* Everything that defines a simulation, checked and free of Lua. */
#ifndef PANTA_STAGES_PROBLEM_H
#define PANTA_STAGES_PROBLEM_H

#include "fem/preconditioner.h"
#include "mesh/mesh.h"
#include "model/material.h"
#include "plugin/instance.h"

#include <math.h>

typedef enum panta_waves {
  PANTA_WAVES_AUTO,
  PANTA_WAVES_EXPLICIT,
  PANTA_WAVES_IMPLICIT
} panta_waves;

typedef struct panta_scheme {
  panta_waves waves;
  panta_instance flux, limiter;
  bool limits_conserved; /* variables = "conservative" */
  int order, picard;
  double c_alpha, theta;
  double cleaning_A, cleaning_J;
  panta_linear_method solver;
  double tolerance; /* of the pressure solve, relative to the step's first residual */
} panta_scheme;

typedef struct panta_step_limits {
  double cfl, stop;
  double max_dt, acoustic_cfl; /* INFINITY where absent */
} panta_step_limits;

typedef struct panta_boundary {
  const char *name; /* its key in the case */
  panta_instance condition;
  bool has_heat_flux; /* its condition gives one */
  panta_field mesh_velocity;
  panta_field scalars; /* of what enters; absent, those of the condition's state or of the start */
  panta_index count;   /* that this rank holds: perhaps none */
  const panta_index *faces; /* ascending positions in the mesh's boundary_cell */
} panta_boundary;

/* A mass fraction that travels with the material. */
typedef struct panta_scalar {
  const char *name;
  double diffusivity;
} panta_scalar;

typedef struct panta_source_term {
  const char *name; /* for messages, such as "sources[2] (heat)" */
  panta_instance plugin;
} panta_source_term;

/* What `output.sampled` may list. */
enum {
  PANTA_SAMPLED_STRESS,
  PANTA_SAMPLED_DISPLACEMENT,
  PANTA_SAMPLED_PLASTIC_STRAIN,
  PANTA_SAMPLED_COUNT
};

/* An initial state as values on this rank's mesh, ghosts included. */
typedef struct panta_given_state {
  double *cell[PANTA_MAX_FIELD_WIDTH]; /* a state's components, but for the pressure */
  double *point_p, *point_rho;         /* the density is only that of a cell nearby */
  /* For a solid that starts displaced, and otherwise NULL. The cells then have the density before
   * the displacement; see solid/body.h for the rest. */
  double *displacement[3], *point_displacement[3], *point_expansion, *distortion[9];
  double *acceleration[3];
  double cell_size; /* of the earlier mesh; 0 if that is this one */
} panta_given_state;

typedef struct panta_problem {
  panta_instance eos;
  panta_instance rheology; /* may be absent */
  panta_material material;
  /* The Navier-Stokes and Fourier limits, which need no A and no J. A rheology may set their
   * coefficients. */
  bool has_viscosity, has_conduction;
  double mu, kappa;
  /* With cs or ch beside them: the times in which stress and heat flux relax. A and J are then
   * carried for the output alone. */
  double stress_time, heat_flux_time;
  bool shows_A, shows_J; /* the output asks for it, so it is carried even if nothing feels it */
  bool carries_A_and_J;  /* either is carried, so cuts and probes have both */
  double gravity[3];
  int scalar_count, source_count;
  panta_scalar *scalars; /* sorted by name */
  panta_source_term *sources;
  panta_field initial;
  const panta_given_state *given; /* if not NULL, it has the values of `initial` */
  panta_field background;         /* a state in hydrostatic balance; may be absent */
  int boundary_count;
  panta_boundary *boundaries; /* every outer face is in exactly one; sorted by name */
  panta_instance motion;
  panta_scheme scheme;
  panta_step_limits limits;
  double steady;             /* 0 in a run that follows time */
  bool is_solid, is_viscous; /* the case gives E; mu */
  bool eos_is_implied;       /* by E and nu */
  bool shows_displacement;
  bool sampled[PANTA_SAMPLED_COUNT];
} panta_problem;

static inline bool panta_yields(const panta_problem *problem) {
  return problem->rheology.is && problem->rheology.is->rheology.flow_stress;
}

static inline bool panta_starts_displaced(const panta_problem *problem) {
  return problem->given && problem->given->displacement[0];
}

/* A solid has a static state instead. */
static inline bool panta_seeks_steady_flow(const panta_problem *problem) {
  const bool is_elastic = problem->material.cs > 0 && isinf(problem->material.tau1);
  return problem->steady > 0 && !problem->is_solid && !is_elastic;
}

#endif
