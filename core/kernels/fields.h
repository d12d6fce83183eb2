/* The arrays that stages hand to each other, in groups by meaning. Vectors are [axis][entity]. */
#ifndef PANTA_KERNELS_FIELDS_H
#define PANTA_KERNELS_FIELDS_H

#include "kernels/step.h"

typedef struct panta_state {
  double *cell[PANTA_MAX_VARIABLES]; /* conserved, as in panta_layout */
  double *p, *e; /* at the vertices: pressure and internal energy, less their reference values */
  /* With diffusion on a fixed mesh: what rounding has cut off p. Its steps may last 1e8 crossings
   * of sound, and the gradient of that would stir the density. */
  double *p_remainder;
  double *wake_speed;  /* at the cells: that at which the flux damps, where a shock has been */
  double *volume_debt; /* at the vertices: the enthalpy that they have received ahead of its mass */
} panta_state;

/* What recovery derives from a state, at the cells. */
typedef struct panta_primitives {
  double *velocity[3];
  double *bulk_modulus; /* rho c^2 */
  double *low_mach;     /* 1 in slow flow; 0 in fast flow, and where nothing stirs */
  double *flow_rate;    /* NULL, or for local steps: the speed that limits the step, over r */
  /* With shear or heat waves: T, the waves' speed, -dT / dln(volume) and dT/de. */
  double *T, *signal_speed, *T_by_compression, *T_by_heat;
  double *energy_by_rho;        /* dE1/drho, unless the equation of state is linear */
  double *rho_by_p, *gruneisen; /* with a potential: 1 / c^2, and dp/dE1 at a fixed density */
} panta_primitives;

/* With a potential: how the density is layered in each element. */
typedef struct panta_stratification {
  double *slope, *contrast; /* d rho / d(g.x), and the range of rho */
  double *potential;        /* at the barycentre x_T */
  double *sag[3];           /* the P1 gradient of (g.(x - x_T))^2 / 2 */
  double *squared_speed;    /* of its internal waves */
} panta_stratification;

/* A state at rest that the scheme keeps exactly. */
typedef struct panta_background {
  double *rho, *pressure_gradient[3]; /* at the cells */
  double *contrast;                   /* in the elements */
  /* Recovery derives these: the density's departure and its gradient, at the cells; and that
   * gradient in the elements. */
  double *departure, *departure_gradient[3], *element_gradient[3];
} panta_background;

/* Unless the equation of state is linear: rho and dE1/dp at the vertices, as last known. */
typedef struct panta_vertex_thermodynamics {
  double *rho, *energy_by_p;
} panta_vertex_thermodynamics;

/* What transport leaves for the pressure stage. */
typedef struct panta_transported {
  /* Q*, and after its variables the cell's dilatation. But for Em* and that, these are the arrays
   * of the next state. */
  double *cell[PANTA_MAX_VARIABLES + 1];
  double *viscosity;     /* the artificial one, in each element */
  double *stored_energy; /* with shear or heat waves: E3 + ... + E6 */
  /* In each element: the least of its cells' low-Mach weights. Where that is positive, the dual
   * faces' velocity beyond the nodes', and what transport knows of the velocity that adds to the
   * debt. */
  double *low_mach, *face_velocity[3], *debt_velocity[3];
  /* If asked for, [pair][element]: the mass flux from the lower cell of a pair to the higher. */
  double *mass_flux[PANTA_MAX_PAIRS];
} panta_transported;

typedef struct panta_boundary_face {
  panta_index cell;
  panta_bc_rule rule;
  bool frees_normal;     /* of a whole velocity, only the tangential part is imposed */
  double levelling;      /* the share of the normal velocity's slope that its cell drops */
  double normal[3];      /* area-weighted, as a mean over the step */
  double outward[3];     /* of unit length, at the end of the step */
  double swept;          /* the rate at which the face sweeps out volume */
  double velocity[3], T; /* what the rule imposes, at the end of the step */
  double heat_flux;      /* into the material, per area, at the end of the step */
  double reaction[3];    /* the part of grad p that the imposed velocity balances */
  double increment[3];   /* of the normal velocity, from the node to each dual face */
  double half[PANTA_MAX_VARIABLES]; /* the cell's primitive variables at mid-step */
} panta_boundary_face;

/* The part of v in the directions in which the face's rule imposes the velocity. */
static inline void panta_imposed_part(const panta_boundary_face *face, const double v[3],
                                      double part[3]) {
  const double *n = face->outward, along = v[0] * n[0] + v[1] * n[1] + v[2] * n[2];
  for (int k = 0; k < 3; k++)
    part[k] = face->rule.velocity == PANTA_BC_WHOLE_VELOCITY
                  ? v[k] - face->frees_normal * along * n[k]
              : face->rule.velocity == PANTA_BC_NORMAL_VELOCITY ? along * n[k]
                                                                : 0;
}

/* The doubles that a vector takes where it is packed whole: a pair in 2D, and a pack in 3D. */
#define PANTA_PACKED_VECTOR(dim) ((dim) == 2 ? 2 : PANTA_PACK)

#endif
