/* What the kernels of the transport stage read and write. */
#ifndef PANTA_KERNELS_TRANSPORT_JOB_H
#define PANTA_KERNELS_TRANSPORT_JOB_H

#include "kernels/fields.h"

typedef struct panta_transport_job {
  const panta_step *step;
  struct {
    const panta_state *now;
    const panta_primitives *primitive;
    double *const *pressure_gradient;
    const panta_stratification *stratification;
    const panta_background *background; /* or NULL */
    /* With conduction, in the elements: a velocity, over this factor, that slow cells still owe. */
    double *const *bypass;
    double bypass_factor;
    bool has_slow_cells;
    bool keeps_mass_flux;
  } in;
  struct {
    const panta_transported *star;
    double *const *halo_outflow;   /* [variable][halo cell]: what other blocks' cells lose */
    panta_boundary_face *boundary; /* their `half` */
  } out;
} panta_transport_job;

/* An inviscid fluid reconstructs no temperature. */
static inline int panta_reconstructed_count(const panta_layout *layout) {
  return layout->has_waves ? layout->count : layout->energy;
}

/* The array whose slopes give one of the reconstructed variables. */
static inline double *panta_limited_variable(const panta_transport_job *job, int v) {
  const int energy = job->step->layout.energy;
  if (v > 0 && v < energy && !job->step->scheme.limits_conserved)
    return job->in.primitive->velocity[v - 1];
  return v == energy ? job->in.primitive->T : job->in.now->cell[v];
}

/* The variables that transport sums up: at low Mach, the dilatation too. */
static inline int panta_transported_count(const panta_transport_job *job) {
  return job->step->layout.count + job->in.has_slow_cells;
}

/* Boundary faces of one rule, with their primitive variables inside and outside. */
typedef struct panta_boundary_batch {
  int count;
  panta_bc_rule rule;
  double normal[3][PANTA_FACE_CHUNK], swept[PANTA_FACE_CHUNK], signal_speed[PANTA_FACE_CHUNK];
  double inner[PANTA_MAX_VARIABLES][PANTA_FACE_CHUNK], outer[PANTA_MAX_VARIABLES][PANTA_FACE_CHUNK];
  double surface_stress[PANTA_FACE_CHUNK]; /* the normal part of sigma + omega on a free surface */
  double outflow[PANTA_MAX_VARIABLES + 1][PANTA_FACE_CHUNK]; /* result */
  double heat_outflow[PANTA_FACE_CHUNK]; /* result: the part q.eta of the energy's outflow */
} panta_boundary_batch;

/* At each vertex: the mean dilatation of its cells, and the mean rho, momentum and energy of the
 * material that the over-compressed ones give up. */
typedef struct panta_redistribution {
  double *dilatation, *donated[5];
  double *work;  /* with a potential: the energy that it loses by the exchange */
  double *given; /* the volume of that material */
} panta_redistribution;

typedef struct panta_redistribution_job {
  const panta_step *step;
  struct {
    const panta_state *now;
    const double *energy_by_rho, *dilatation, *low_mach, *rho_by_p;
  } in;
  struct {
    const panta_redistribution *vertex;
    double *const *cell; /* Q* */
  } out;
} panta_redistribution_job;

/* The stages of flux-corrected transport. Slots are those of panta_slot(). */
typedef struct panta_scalar_work {
  double *bounds, *element_gradient,
      *correction[PANTA_MAX_PAIRS];  /* in the elements; packed, but for the last */
  double *gain, *offered, *demanded; /* at the slots: rho Y times a volume */
  double *least, *most, *low_order, *half_step, *gradient[3]; /* at the cells */
  double *share[2]; /* of what is offered and of what is demanded, that a cell admits */
} panta_scalar_work;

/* A step of one scalar: of its advection, or else of its diffusion. */
typedef struct panta_scalar_job {
  const panta_step *step;
  struct {
    const double *Y, *rho; /* the old scalar, and the new density */
    bool advects;
    double *const *mass_flux, *const *velocity;
    const double *rate; /* of the sources */
    double diffusion;   /* D dt */
  } in;
  struct {
    const panta_scalar_work *work;
    double *Y;
  } out;
} panta_scalar_job;

typedef struct panta_wake_job {
  const panta_step *step;
  struct {
    const double *wake_speed, *viscosity;
  } in;
  struct {
    double *wake_speed;
  } out;
} panta_wake_job;

typedef struct panta_relaxation_job {
  const panta_step *step;
  struct {
    const panta_state *now;
    const double *T;
  } in;
  struct {
    double *const *cell; /* Q*: its A, J and rotation */
    double *stored_energy;
  } out;
} panta_relaxation_job;

#endif
