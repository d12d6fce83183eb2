/* What every kernel may read, and none writes: the mesh's tables, the model, and the step's length
 * and geometry. All else reaches a kernel through its job, as input or as output. */
#ifndef PANTA_KERNELS_STEP_H
#define PANTA_KERNELS_STEP_H

#include "kernels/blocks.h"
#include "mesh/mesh.h"
#include "model/material.h"
#include "model/tuning.h"
#include "plugin/instance.h"

/* Pairs of corners name an element's edges, and the dual faces between its cells. */
enum { PANTA_MAX_PAIRS = 6 };

static inline int panta_pair_number(int a, int b) {
  return a < b ? b * (b - 1) / 2 + a : a * (a - 1) / 2 + b;
}

/* Vectors are [axis][entity]. */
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

/* How an ALE mesh moves in the step. */
typedef struct panta_ale {
  double *displacement[3]; /* of the vertices */
  double *element_displacement[3], *node_velocity[3];
  double *mid_volume; /* of the cells, under gravity */
} panta_ale;

typedef struct panta_thermodynamics {
  const panta_instance *eos;
  double p_ref, e_ref;
  bool is_linear; /* then e = slope p */
  double slope;
} panta_thermodynamics;

/* Phi = -g.x, of the part of gravity that does not run along a periodic axis. */
typedef struct panta_potential {
  bool exists;
  double g[3];
  double *at_cells, *at_vertices; /* on the geometry `after` */
} panta_potential;

/* What the sources do to each primitive variable and scalar at the step's start. */
typedef struct panta_forcing {
  bool has_sources;
  double *rate[PANTA_MAX_VARIABLES], *scalar_rate[PANTA_MAX_SCALARS];
} panta_forcing;

typedef struct panta_step {
  const panta_mesh *mesh;
  panta_index stride; /* the element count, in whole chunks */
  panta_index *cell_vertex[3];
  const panta_sliced *vertex_cells;
  panta_blocks blocks;

  panta_layout layout;
  panta_material material;
  panta_thermodynamics thermodynamics;
  bool has_gravity, has_background;
  bool has_body_force; /* the weight, or a viscous force */
  double gravity[3];
  panta_potential potential;
  panta_forcing forcing;
  struct {
    const panta_instance *flux, *limiter;
    bool second_order, limits_conserved;
    double c_alpha, theta, cleaning_A, cleaning_J;
    double leeway[PANTA_PACK]; /* of the limiter, in rho and u: 0, unless it keeps a flow from
                                  settling */
  } scheme;

  double dt;
  double projection_dt;      /* sets the pressure's stiffness: dt, unless that is cut short */
  double repaid_share;       /* of the low-Mach debt */
  double old_velocity_share; /* in the velocity with which that debt wants the mass to move */
  /* NULL, or at the cells: the multiple of dt by which each advances toward a steady state. In the
   * stages a cell's volume is then divided by it, which paces the fluxes. */
  const double *pace;
  bool moves;
  panta_geometry before, after; /* the same, on a fixed mesh */
  panta_geometry unpaced;       /* with a pace: the true one */
  panta_ale ale;
} panta_step;

/* The pressure equation counts the dual faces' velocity only as far as theta damps sound, since it
 * carries the limiter's noise. */
static inline double panta_face_velocity_share(const panta_step *step) {
  return 2 * step->scheme.theta - 1;
}

#endif
