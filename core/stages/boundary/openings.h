/* The faces that material passes.
 *
 * The pressure equation passes volume at the vertices, and transport at the faces. A vertex's
 * `excess` is the normal velocity that the first has found beyond its boundary cells' own. The next
 * transport adds it, so that the mass follows the energy. */
#ifndef PANTA_STAGES_BOUNDARY_OPENINGS_H
#define PANTA_STAGES_BOUNDARY_OPENINGS_H

#include "stages/boundary/boundary.h"
#include "stages/boundary/characteristics.h"

typedef struct panta_opening {
  panta_face_law law;    /* of this step; its u is relative to the face */
  int mouth;             /* from 1; 0 if its condition does not fix p */
  bool is_anchored;      /* what enters has the normal velocity of the law, not that of the cell */
  panta_index corner[3]; /* its vertices, in the list of the open ones */
  double initial_p[3];   /* at them */
  double given_p[3];     /* at them, less that at the node */
  double compression;    /* the density of what enters, over the plugin's */
  double speed_up;       /* a given normal velocity, less the plugin's */
  double mid_step_u;     /* the normal velocity that transport used */
} panta_opening;

typedef struct panta_open_vertex {
  panta_index vertex;
  bool is_taken;                 /* a free surface fixes its pressure */
  int fixing_faces;              /* in this step */
  double area, enthalpy, excess; /* sums over its faces whose velocity is not given */
} panta_open_vertex;

struct panta_openings {
  panta_opening *face; /* [boundary face] */
  panta_index vertex_count;
  panta_open_vertex *vertex;
  double *excess, *next_excess; /* [vertex of the mesh] */
  int mouth_count;
  double *mouth_flux; /* for each, the volume that enters, and that which leaves */
  double initial_mass;
  bool has_only_mouths, has_other_fixed_pressure;
};

static inline bool panta_is_flow_given(const panta_opening *opening) {
  return opening->law.regime == PANTA_GIVEN_FLOW || opening->law.regime == PANTA_GIVEN_STATE;
}

/* The part of a mouth's inflow that leaves by the same mouth. */
static inline double panta_backflow_part(const panta_openings *openings,
                                         const panta_opening *opening) {
  if (opening->mouth == 0)
    return 0;
  const double *flux = &openings->mouth_flux[2 * (size_t)(opening->mouth - 1)];
  return flux[1] < flux[0] ? flux[1] / flux[0] : 1;
}

static inline double panta_face_area(const panta_boundary_face *face) {
  return panta_dot(face->normal, face->outward);
}

/* The normal velocity of the face itself. */
static inline double panta_face_speed(const panta_boundary_face *face) {
  return face->swept / panta_face_area(face);
}

static inline double panta_normal_velocity(const panta_step *step, const panta_state *state,
                                           const panta_boundary_face *face) {
  double momentum = 0;
  for (int k = 0; k < step->mesh->dim; k++)
    momentum += state->cell[1 + k][face->cell] * face->outward[k];
  return momentum / state->cell[0][face->cell];
}

#endif
