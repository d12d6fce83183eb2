/* What an open face may impose, given the waves that cross it. Normal velocities are outward, and
 * relative to the face. */
#ifndef PANTA_STAGES_BOUNDARY_CHARACTERISTICS_H
#define PANTA_STAGES_BOUNDARY_CHARACTERISTICS_H

#include "stages/boundary/waves.h"

typedef enum panta_regime {
  PANTA_GIVEN_PRESSURE, /* p; the flow follows */
  PANTA_GIVEN_WAVE,     /* the wave that comes in from a state outside */
  PANTA_GIVEN_NOTHING,  /* no new wave comes in */
  PANTA_GIVEN_FLOW,     /* the velocity; p follows */
  PANTA_GIVEN_STATE     /* supersonic inflow: the velocity and p */
} panta_regime;

/* The relation at the end of the step: u.n = u + admittance (p' - p inside), or p' = p. */
typedef struct panta_face_law {
  panta_regime regime;
  double u, admittance;
  double p;   /* outside */
  double rho; /* of what enters */
} panta_face_law;

typedef struct panta_face_sides {
  panta_fluid inside, outside;
  double u_inside, u_outside;
  double backflow;  /* the part of the inflow nearby that flows out again */
  double crossings; /* dt over the boundary cell's depth */
  double flatness;  /* that depth over the cell's size, but at least 1 */
  bool is_inlet;    /* the state outside flows inward, or along the face */
} panta_face_sides;

panta_face_law panta_choose_law(panta_bc_rule rule, const panta_face_sides *sides);

#endif
