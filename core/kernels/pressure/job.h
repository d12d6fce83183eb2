/* What the kernels of the interpolation, the pressure equation and the correction read and write.
 */
#ifndef PANTA_KERNELS_PRESSURE_JOB_H
#define PANTA_KERNELS_PRESSURE_JOB_H

#include "kernels/fields.h"

/* The P1 gradient of a pressure. */
typedef struct panta_differentiation_job {
  const panta_step *step;
  struct {
    const double *p, *remainder; /* the latter, if any, is what rounding has cut off p */
    bool at_mid_step;            /* of a moving mesh: the force of that time, over the new volume */
  } in;
  struct {
    double *element_gradient; /* packed */
  } out;
} panta_differentiation_job;

/* From the elements' pressure gradient to the cells', and to their momentum. */
typedef struct panta_gradient_job {
  const panta_step *step;
  struct {
    const double *element_gradient;
    double *const *body_force;
    bool is_plain; /* without the body force and the reactions */
  } in;
  struct {
    double *const *gradient;       /* the correction first reads the one that transport used */
    double *const *momentum;       /* in the correction */
    panta_boundary_face *boundary; /* their `reaction` */
  } out;
} panta_gradient_job;

/* The linear system of a Picard pass, at the vertices:
 *   capacity_i dp_i + sum_j weight_ij (dp_i - dp_j) = rhs_i,
 * for p = p_predicted + dp and e = base + (dE1/dp) dp. */
typedef struct panta_pressure_equation {
  /* The old pressure at the vertices' new places, and at those of mid-step, where transport feels
   * it. On a fixed mesh both are the old pressure. */
  const double *p_predicted, *p_explicit;
  const double *predicted_remainder; /* see panta_state */
  double *dp, *p_theta;              /* p_theta = p_explicit + theta dp acts on the momentum */
  double *capacity, *weight, *rhs;
  double *base; /* unless the equation of state is linear */
  panta_sums rhs_sums, weight_sums;
  double *diffusive_flux[3]; /* in each element: the first pass's flux of e beyond H u */
  double *lag[3];            /* in each element: what later passes leave out of it, over theta dp */
  double *counted_enthalpy;  /* in each slow element, the factor of face_velocity: about dt H */
} panta_pressure_equation;

typedef struct panta_assembly_job {
  const panta_step *step;
  struct {
    const panta_transported *star;
    const panta_primitives *primitive;
    double *const *body_force, *const *pressure_gradient; /* that transport used */
    const double *p, *element_gradient; /* the latest; the gradient after the first pass */
    const double *energy_by_p;          /* at the vertices */
    double consistent_mass;             /* 1 for the consistent P1 mass, 0 for the lumped one */
    double face_velocity_share;         /* how far the equation counts star->face_velocity */
    bool is_first_pass, keeps_energy;
  } in;
  struct {
    const panta_pressure_equation *equation; /* rhs; in the first pass weight and diffusive_flux */
    double *mechanical_energy;               /* the new Em, if it is kept */
    panta_boundary_face *boundary;           /* their `reaction` */
  } out;
} panta_assembly_job;

/* The vertices' own terms, and the update after a solve. */
typedef struct panta_vertex_job {
  const panta_step *step;
  struct {
    const double *e, *rho; /* the old energy, and the new density */
    const double *least_p;
    const double *volume_debt;
    const double *work; /* or NULL: gravity's, in the redistribution */
    double mean_dp;
    bool has_work, is_last_pass;
  } in;
  struct {
    const panta_pressure_equation *equation;
    double *energy_by_p;
    const panta_state *next; /* p and e, in the last pass */
  } out;
} panta_vertex_job;

typedef struct panta_debt_job {
  const panta_step *step;
  struct {
    const panta_transported *star;
    double *const *next; /* the cells' new state */
    const double *counted_enthalpy, *debt;
  } in;
  struct {
    panta_sums debt_sums; /* into the next debt */
  } out;
} panta_debt_job;

/* The matrix of (grad v, grad z). */
typedef struct panta_laplacian_job {
  const panta_step *step;
  struct {
    const panta_sums *weight_sums;
  } out;
} panta_laplacian_job;

/* Where these kernels leave their sums in a panta_tally. */
enum { PANTA_SUM_GAIN, PANTA_SUM_RHS, PANTA_SUM_CAPACITY };

#endif
