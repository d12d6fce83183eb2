/* The arrays that the kernels work on. Vectors are [axis][entity]. */
#ifndef PANTA_KERNELS_FLOW_H
#define PANTA_KERNELS_FLOW_H

#include "kernels/blocks.h"
#include "mesh/mesh.h"

#include "plugin/instance.h"

/* Pairs of corners name an element's edges, and the dual faces between its cells. */
static inline int panta_pair_number(int a, int b) {
  return a < b ? b * (b - 1) / 2 + a : a * (a - 1) / 2 + b;
}

typedef struct panta_state {
  double *cell[PANTA_MAX_VARIABLES];
  double *p, *e; /* at the vertices: pressure and internal energy, less their reference values */
} panta_state;

typedef struct panta_geometry {
  /* [face - 1][axis][element]: from the element's barycentre to the face's; with that of face 0
   * they add up to zero. These give all normals and volumes, and know nothing of periodicity. From
   * `stride` on, each boundary face has an entry that describes the second stencil of its cell. */
  double *offset[3][3];
  double *cell_volume;
  double *cell_share;   /* the part of the volume in the cell's first element */
  double *inverse_size; /* surface / (4 volume): in 2D, 1 / the incircle's diameter */
  double *vertex_mass;  /* the lumped P1 mass */
} panta_geometry;

/* An inviscid fluid reconstructs no temperature. */
static inline int panta_reconstructed(const panta_layout *layout) {
  return layout->A ? layout->count : layout->energy;
}

typedef struct panta_boundary_face {
  panta_index cell;
  panta_bc_rule rule;
  double normal[3];                 /* area-weighted, as a mean over the step */
  double outward[3];                /* of unit length, at the end of the step */
  double swept;                     /* the rate at which the face sweeps out volume */
  double velocity[3], T;            /* what the rule imposes, at the end of the step */
  double held_gradient[3];          /* the part of grad p that the rule bears */
  double half[PANTA_MAX_VARIABLES]; /* the cell's primitive variables at mid-step */
} panta_boundary_face;

/* The part of v in the directions that the face's rule holds. */
static inline void panta_held_part(const panta_boundary_face *face, const double v[3],
                                   double part[3]) {
  const double *n = face->outward, along = v[0] * n[0] + v[1] * n[1] + v[2] * n[2];
  for (int k = 0; k < 3; k++)
    part[k] = face->rule.velocity == PANTA_BC_WHOLE_VELOCITY    ? v[k]
              : face->rule.velocity == PANTA_BC_NORMAL_VELOCITY ? along * n[k]
                                                                : 0;
}

/* Boundary faces of one rule, with their primitive variables inside and outside. */
typedef struct panta_boundary_batch {
  int count;
  panta_bc_rule rule;
  double normal[3][PANTA_FACE_CHUNK], swept[PANTA_FACE_CHUNK], signal_speed[PANTA_FACE_CHUNK];
  double inner[PANTA_MAX_VARIABLES][PANTA_FACE_CHUNK], outer[PANTA_MAX_VARIABLES][PANTA_FACE_CHUNK];
  double surface_stress[PANTA_FACE_CHUNK]; /* the normal part of sigma + omega on a free surface */
  double outflow[PANTA_MAX_VARIABLES + 1][PANTA_FACE_CHUNK]; /* result */
} panta_boundary_batch;

typedef struct panta_thermodynamics {
  const panta_instance *eos;
  double p_ref, e_ref;
  bool is_linear; /* then e = slope p */
  double slope;
} panta_thermodynamics;

typedef struct panta_flow {
  const panta_mesh *mesh;
  panta_index stride; /* the element count, in whole chunks */
  panta_index *cell_vertex[3];
  const panta_sliced *vertex_cells;
  panta_blocks blocks;
  panta_boundary_face *boundary;

  panta_layout layout;
  panta_material material;
  panta_thermodynamics thermodynamics;
  const panta_instance *flux, *limiter;
  bool second_order, limits_conserved, has_gravity, moves;
  double gravity[3], c_alpha, theta, cleaning_A, cleaning_J;

  /* A step goes from `now` on `before` to `next` on `after`. A fixed mesh has one geometry. */
  double dt, speed_floor;
  double wave_damping; /* the part of the shear and heat waves' speed that the flux damps with */
  panta_state now, next;
  panta_geometry before, after;

  /* At the cells, following from `now`. Those after `velocity` exist only where they are used. */
  double *shock, *velocity[3]; /* the sensor phi, from 0 to 1 */
  double *T, *signal_speed, *T_by_compression, *T_by_heat, *energy_by_rho;

  /* Where transport writes: the cells of `next`, and after them the dilatation. */
  double *transported[PANTA_MAX_VARIABLES + 1];

  /* 1 in slow flow and 0 in fast: how far transport and pressure are made to agree on volumes. */
  double low_mach;
  double *dilatation, *vertex_dilatation, *pool[5];
  double *face_velocity[3]; /* in each element: the dual faces' velocity beyond the nodes' */

  /* Of a moving mesh. */
  double *displacement[3]; /* of the vertices */
  double *element_displacement[3], *node_velocity[3], *mid_volume;
  double mean_mesh_velocity[3];
  double *weighted_velocity;    /* packed: the cells' at mid-step, times their volume */
  double *material_velocity[3]; /* that at the vertices, if the motion uses it */

  /* The pressure that pushes on the cells. Their gradient is that of the step's start, until the
   * correction renews it. */
  const double *push;
  bool pushes_at_mid_step;
  double *element_gradient; /* packed */
  double *gradient[3];
  double *roughness; /* NULL, or where the jump of the gradient between a cell's elements goes */

  /* From the cells to the pressure equation. */
  bool is_first_pass, is_last_pass;
  double *stored_energy;     /* E3 + ... + E6 */
  double *kept_energy;       /* the new Em; after the correction, Em* */
  double *diffusive_flux[3]; /* in each element, -dt nu grad e of the first pass */
  double consistent_mass;    /* 1 for the consistent P1 mass, 0 for the lumped one */

  /* Where the blocks' terms add up. Without a sum, the drift of the pressure is not wanted. */
  panta_sums rhs_sums, weight_sums, mass_sums, drift_sums;

  /* The pressure equation at the vertices, for p = predicted + dp and e = base + slope dp.
   * Until dp is known, next.e holds base; but a linear equation of state stores neither that nor
   * slope. */
  const double *predicted, *push_base;
  double *vertex_rho, *dp, *slope, *mass, *rhs, *latest_push;
  double mean_shift;

} panta_flow;

typedef struct panta_projection {
  const panta_flow *flow;
  const double *at_cells;
  double *at_vertices;
} panta_projection;

/* How far the pressure equation counts the dual faces' velocity beyond the
 * nodes'. That carries the limiter's noise, so it fades out as theta stops damping sound. */
static inline double panta_face_velocity_part(const panta_flow *flow) {
  return (2 * flow->theta - 1) * flow->low_mach;
}

/* The doubles that a vector takes where it is packed whole. */
static inline int panta_packed_vector_size(int dim) {
  return dim == 2 ? 2 : PANTA_PACK;
}

/* The array whose slopes give one of the reconstructed variables. */
static inline double *panta_limited_variable(const panta_flow *flow, int v) {
  if (v > 0 && v < flow->layout.energy && !flow->limits_conserved)
    return flow->velocity[v - 1];
  return v == flow->layout.energy ? flow->T : flow->now.cell[v];
}

/* The variables that transport sums up: at low Mach, the dilatation too. */
static inline int panta_transported(const panta_flow *flow) {
  return flow->layout.count + (flow->low_mach > 0);
}

#endif
