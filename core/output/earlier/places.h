/* Finds the places of one mesh in an earlier one, which need not cover it. */
#ifndef PANTA_OUTPUT_EARLIER_PLACES_H
#define PANTA_OUTPUT_EARLIER_PLACES_H

#include "mesh/locate.h"

typedef struct panta_places {
  const panta_mesh *mesh;
  panta_locator locator; /* in the earlier mesh */
  panta_index hint;
  double farthest; /* of the points that lay further outside than the nearest face is large */
} panta_places;

/* The place of x, a point of the element. On a wall inside the mesh it is on the element's side.
 * Outside the earlier mesh it is the middle of the nearest face. */
panta_location panta_places_find(panta_places *places, panta_index element, const double x[3]);

/* Collective. The share of the mesh's volume that the earlier one leaves uncovered. */
double panta_places_uncovered(panta_places *places);

/* Collective. About the volume by which the two shapes differ, as a share of the mesh's. */
double panta_places_misfit(panta_places *places);

#endif
