/* The flux mixes a jump in density at a rate in proportion to the speed, and the mixture's buoyancy
 * drives that speed. So any disturbance of such a layer grows. */
#include "health/layers.h"

#include "base/ranks.h"
#include "mesh/geometry.h"
#include "model/tuning.h"
#include "stages/place.h"

enum { BOTTOM, MIDDLE, TOP, LEVELS };

/* The background's density at an element's lowest corner, its highest, and halfway between. */
static bool sample_column(const panta_problem *problem, const panta_mesh *mesh, panta_index e,
                          double rho[LEVELS]) {
  const panta_simplex simplex = panta_element_simplex(mesh, e);
  double depth[PANTA_MAX_CORNERS] = {0}, x[3][LEVELS], p[LEVELS];
  int bottom = 0, top = 0;
  for (int a = 0; a <= mesh->dim; a++) {
    for (int k = 0; k < mesh->dim; k++)
      depth[a] += problem->gravity[k] * simplex.corner[a][k];
    bottom = depth[a] > depth[bottom] ? a : bottom;
    top = depth[a] < depth[top] ? a : top;
  }
  for (int k = 0; k < mesh->dim; k++) {
    x[k][BOTTOM] = simplex.corner[bottom][k];
    x[k][TOP] = simplex.corner[top][k];
    x[k][MIDDLE] = 0.5 * (x[k][BOTTOM] + x[k][TOP]);
  }
  double *values[PANTA_MAX_FIELD_WIDTH] = {[PANTA_RHO] = rho, [PANTA_P] = p};
  const double *const position[3] = {x[0], x[1], mesh->dim == 3 ? x[2] : NULL};
  panta_error ignored; /* the set-up has reported a function that fails */
  return panta_field_evaluate(&problem->background, LEVELS, position, 0, values, &ignored) ==
         PANTA_OK;
}

bool panta_background_is_too_sharp(const panta_problem *problem, const panta_mesh *mesh,
                                   panta_error *finding) {
  enum { BEND, CHANGE, DENSITY };
  double most[3] = {0};
  panta_index sharpest = 0;
  for (panta_index e = 0; e < mesh->owned.elements; e++) {
    double rho[LEVELS];
    if (!sample_column(problem, mesh, e, rho))
      continue;
    const double bend = fabs(rho[MIDDLE] - 0.5 * (rho[BOTTOM] + rho[TOP]));
    sharpest = bend > most[BEND] ? e : sharpest;
    most[BEND] = fmax(most[BEND], bend);
    most[CHANGE] = fmax(most[CHANGE], fabs(rho[TOP] - rho[BOTTOM]));
    most[DENSITY] = fmax(most[DENSITY], rho[BOTTOM]);
  }
  const double own = most[BEND];
  panta_ranks_max(most, 3);
  if (most[BEND] <= PANTA_HEALTH_SHARP_LAYER * most[CHANGE] + PANTA_ROUNDING * most[DENSITY])
    return false;
  if (own == most[BEND])
    panta_error_set(
        finding,
        "the density of `background` jumps within %s, and the fluid is not at rest. Any "
        "disturbance of so sharp a layer grows into false currents that mix it; spread "
        "the jump over three elements or more, or refine the mesh there",
        panta_place_element(mesh, sharpest).text);
  return panta_ranks_agree(own == most[BEND] ? PANTA_FAILED : PANTA_OK, finding) != PANTA_OK;
}
