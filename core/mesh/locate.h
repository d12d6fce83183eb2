/* Finds the element that holds a point. The locator follows the mesh as it moves. */
#ifndef PANTA_MESH_LOCATE_H
#define PANTA_MESH_LOCATE_H

#include "mesh/mesh.h"

enum { PANTA_NOWHERE = -1 };

typedef struct panta_location {
  panta_index element;              /* PANTA_NOWHERE for a point outside the mesh */
  double weight[PANTA_MAX_CORNERS]; /* barycentric, by corner: none negative, their sum 1 */
  double distance;                  /* from the point to that place, if it lay outside */
} panta_location;

typedef struct panta_locator {
  const panta_mesh *mesh;
  panta_index leaves;
  struct panta_bounds *bounds; /* a binary tree over runs of consecutive elements */
  bool stale;
  panta_pool pool;
} panta_locator;

/* The mesh must outlive the locator. */
panta_status panta_locator_create(const panta_mesh *mesh, panta_locator *locator,
                                  panta_error *error);
void panta_locator_free(panta_locator *locator);

/* Call this whenever the mesh has moved. It costs nothing until a search needs the tree. */
static inline void panta_locator_note_motion(panta_locator *locator) {
  locator->stale = true;
}

/* Along a periodic axis, any image of the point will do. A point on the boundary is found, and so
 * is one on the curve that a bent boundary's flat faces stand for: it gets the weights of a place
 * on the face next to it. `hint` is the element where the point was last found, or PANTA_NOWHERE;
 * a good hint makes the search a short walk. Not for threaded loops. */
panta_location panta_locate(panta_locator *locator, const double point[3], panta_index hint);

/* An element other than `excluded` that holds the point, with no allowance for bent boundaries. */
panta_index panta_locate_other(panta_locator *locator, const double point[3], panta_index excluded);

#endif
