/* Viscosity and heat conduction, in the model's Navier-Stokes and Fourier limits. They follow
 * transport, implicitly. All functions are collective, unless they take one cell or face. */
#ifndef PANTA_STAGES_DIFFUSION_DIFFUSION_H
#define PANTA_STAGES_DIFFUSION_DIFFUSION_H

#include "stages/diffusion/system.h"

/* Per volume, as means over the last step. */
typedef struct panta_viscous_memory {
  double *force[3];
  double *power; /* div(stress u) */
  double *mu;    /* in the elements, if a rheology sets it */
} panta_viscous_memory;

typedef struct panta_creeping panta_creeping;

typedef struct panta_viscosity {
  panta_diffusion_system system;
  panta_viscous_memory now, next;
  /* What transport has applied in place of now.force; the same on a fixed mesh. */
  double *applied[3];
  double *dissipation, total_dissipation;
  double *traction[3]; /* [boundary face]: the force through an opening or a free surface */
  double *trace[3], *trace_count; /* the velocity at their vertices */
  double *push[3];                /* grad dp, of a pressure that creeping flow has predicted */
  panta_creeping *creeping;
} panta_viscosity;

typedef struct panta_heat_memory {
  double *heating;                      /* per volume and time, at the end of the last step */
  double *recent_heating;               /* its fading mean */
  double *inflow;                       /* [boundary face]: its part of that, in unit time */
  double *expansion, *expansion_change; /* heating / H, and its change in that step */
} panta_heat_memory;

typedef struct panta_conduction {
  panta_diffusion_system system;
  panta_heat_memory now, next;
  double *enthalpy, *background_T;
  double *change_gradient[3], *bypass[3]; /* see panta_bypass_job */
  double *own_T; /* [boundary face]: of a cell whose neighbours see the boundary's */
} panta_conduction;

/* What limits the step: the two stiffnesses in unit time, the fastest thermal expansion, and the
 * length to which steps have grown. */
enum {
  PANTA_VISCOUS_RATE,
  PANTA_CONDUCTIVE_RATE,
  PANTA_EXPANSION_RATE,
  PANTA_GROWN_STEP,
  PANTA_LAST_STIFFNESS, /* of viscosity */
  PANTA_DIFFUSION_NUMBERS
};

typedef struct panta_diffusion {
  panta_viscosity *viscosity; /* each only where the material has it */
  panta_conduction *conduction;
  panta_diffusion_work work;
  bool varies;                      /* a rheology sets the coefficients */
  double *shear_rate, typical_rate; /* for that: in the elements, and of the whole flow */
  double *numbers, *next_numbers;
  double planned_step;
  bool is_weighed; /* the systems' diagonals are up to date */
} panta_diffusion;

/* diffusion.c. A failure to allocate shows in the pool. */
void panta_declare_diffusion(panta_solver *solver);
void panta_diffusion_free(panta_diffusion *diffusion);
/* After the initial state's recovery. */
void panta_diffusion_start(panta_solver *solver);
/* Reads `star`. Adds to its momentum and Em, and to the boundaries' forces and heat flows. */
panta_status panta_stage_diffuse(panta_solver *solver, panta_error *error);
/* The step that follows diffusion in time, on the way to the output time `target`. */
double panta_diffusion_longest_step(const panta_solver *solver, double target);

/* After a step: viscosity ends motions like its own far sooner than the run could show. */
bool panta_diffusion_stifles_motion(const panta_solver *solver);

/* coefficients.c: mu and kappa of `now`, in the near elements. */
panta_status panta_diffusion_find_coefficients(panta_solver *solver, double time,
                                               panta_error *error);

typedef struct panta_coefficients {
  double mu, kappa;
} panta_coefficients;

/* In any element whose cells are up to date. Thread-safe. */
panta_coefficients panta_coefficients_in(const panta_solver *solver, panta_index element,
                                         double shear_rate);

/* fluxes.c. Thread-safe. */
void panta_diffusion_add_fluxes(const panta_solver *solver, panta_index cell, const double *state,
                                panta_derived *to);

/* viscosity.c */
void panta_declare_viscosity(panta_solver *solver);
/* Sets the system's x, mass and load for the step, from this density and momentum. */
void panta_viscosity_prepare(const panta_solver *solver, double *const *cell);
panta_status panta_viscosity_act(panta_solver *solver, panta_error *error);
/* body_force = weight + the last step's viscous force */
void panta_viscosity_find_body_force(panta_solver *solver);
/* At which the flux must damp a Maxwell fluid's waves; 0 for a viscous one. */
double panta_viscosity_damping_speed(const panta_solver *solver);
/* After `pressure_gradient` has been found anew. */
void panta_viscosity_absorb_imbalance(const panta_solver *solver);

/* traction.c */
void panta_viscosity_find_trace(const panta_solver *solver, double *const *u);
/* Before the solve: the directions that it holds, and the normal traction. After it, the rest. */
void panta_viscosity_prepare_face(const panta_solver *solver, panta_index face);
void panta_viscosity_add_tractions(const panta_solver *solver);
/* The viscous part of the normal stress at a free surface; compression is positive. */
double panta_viscosity_surface_stress(const panta_solver *solver, panta_index face);

/* creeping.c */
void panta_declare_creeping(panta_solver *solver);
void panta_creeping_free(panta_creeping *creeping);
/* Solves velocity and pressure together. Moves the predicted pressure, and fills `push`. */
panta_status panta_creeping_predict(panta_solver *solver, double share, panta_error *error);

/* conduction.c */
void panta_declare_conduction(panta_solver *solver);
/* While `now` is the background. */
void panta_conduction_note_background(const panta_solver *solver);
/* Sets the system's x, mass and load for the step, from this density. */
void panta_conduction_prepare(const panta_solver *solver, const double *rho);
panta_status panta_conduction_act(panta_solver *solver, panta_error *error);
/* In recovery: what the last pressure equation has counted beyond the cells' velocity. The next
 * transport moves that mass. */
void panta_conduction_find_bypass(panta_solver *solver);
/* Takes what each cell owes to its own heat out of the dilatation that will be redistributed. */
void panta_conduction_discount_expansion(const panta_solver *solver);

static inline bool panta_is_viscous(const panta_solver *solver) {
  return solver->diffusion && solver->diffusion->viscosity;
}

/* That of a cell's first element. */
static inline double panta_viscosity_at(const panta_solver *solver, panta_index cell) {
  const panta_index element = panta_slot_element(solver->mesh->cell_slot[0][cell]);
  return solver->diffusion->viscosity->system.coefficient[element];
}

static inline bool panta_conducts(const panta_solver *solver) {
  return solver->diffusion && solver->diffusion->conduction;
}

/* The step's conducted heat, per volume. A cell's dilatation leaves out its expansion by that. */
static inline double panta_discounted_heat(const panta_solver *solver, panta_index cell) {
  return panta_conducts(solver) ? panta_cell_step(&solver->step, cell) *
                                      solver->diffusion->conduction->next.heating[cell]
                                : 0;
}

/* The fastest that conduction has expanded the material in the last step. */
static inline double panta_diffusion_expansion_rate(const panta_solver *solver) {
  return solver->diffusion ? solver->diffusion->numbers[PANTA_EXPANSION_RATE] : 0;
}

#endif
