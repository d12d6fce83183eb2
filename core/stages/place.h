/* Places in the mesh, in words for a message. */
#ifndef PANTA_STAGES_PLACE_H
#define PANTA_STAGES_PLACE_H

#include "mesh/geometry.h"

#include <inttypes.h>
#include <stdio.h>

#define PANTA_TANGLING_ADVICE                                                                      \
  ". Try motion = { \"smoothed\", zeta = ... } with a larger zeta; no motion helps where "         \
  "boundaries meet"

typedef struct panta_place {
  char text[160];
} panta_place;

static inline panta_place panta_place_point(int dim, const double x[3]) {
  panta_place place;
  if (dim == 2)
    snprintf(place.text, sizeof place.text, "(%.6g, %.6g)", x[0], x[1]);
  else
    snprintf(place.text, sizeof place.text, "(%.6g, %.6g, %.6g)", x[0], x[1], x[2]);
  return place;
}

static inline panta_place panta_place_element(const panta_mesh *mesh, panta_index element) {
  double centre[3];
  panta_place place;
  panta_element_centre(mesh, element, centre);
  snprintf(place.text, sizeof place.text, "element %" PRId64 " at %.100s",
           mesh->element_source[element], panta_place_point(mesh->dim, centre).text);
  return place;
}

#endif
