/* Tests dp = rho g.dx along the mesh's edges. The scheme would cancel any imbalance of a
 * background, and so hide a force. */
#include "base/log.h"
#include "mesh/geometry.h"
#include "stages/gravity/gravity.h"
#include "stages/place.h"

#include <float.h>

/* So many bisections put a jump of the density in its place to 1 / 65,536 of the edge. */
enum { MOST_BISECTIONS = 16 };

typedef struct sample {
  double x[3], rho, p;
} sample;

static panta_status take(const panta_solver *solver, sample *at, panta_error *error) {
  double *values[PANTA_MAX_FIELD_WIDTH] = {[PANTA_RHO] = &at->rho, [PANTA_P] = &at->p};
  const double *const position[3] = {&at->x[0], &at->x[1],
                                     solver->mesh->dim == 3 ? &at->x[2] : NULL};
  return panta_field_evaluate(&solver->problem->background, 1, position, 0, values, error);
}

/* Adds the integral of rho g.dx from a to b, by the trapezoid rule on ever shorter pieces. */
static panta_status integrate(const panta_solver *solver, const sample *a, const sample *b,
                              double tolerance, int depth, double *sum, panta_error *error) {
  sample middle;
  double drop = 0;
  for (int k = 0; k < 3; k++) {
    middle.x[k] = 0.5 * (a->x[k] + b->x[k]);
    drop += solver->step.potential.g[k] * (b->x[k] - a->x[k]);
  }
  const double piece = 0.5 * (a->rho + b->rho) * drop;
  bool is_done = fabs(b->p - a->p - piece) <= tolerance || depth == MOST_BISECTIONS;
  if (!is_done) {
    PANTA_TRY(take(solver, &middle, error));
    /* Where rho is linear, the defect is the background's own. */
    is_done = depth > 1 && fabs((middle.rho - 0.5 * (a->rho + b->rho)) * drop) <= tolerance;
  }
  if (is_done) {
    *sum += piece;
    return PANTA_OK;
  }
  PANTA_TRY(integrate(solver, a, &middle, tolerance, depth + 1, sum, error));
  return integrate(solver, &middle, b, tolerance, depth + 1, sum, error);
}

/* The defect, as a share of rho |g| |dx|. What the pressure's rounding explains does not count. */
static panta_status measure_edge(const panta_solver *solver, const sample *a, const sample *b,
                                 double *imbalance, panta_error *error) {
  const double *g = solver->step.potential.g;
  const double dx[3] = {b->x[0] - a->x[0], b->x[1] - a->x[1], b->x[2] - a->x[2]};
  const double scale = panta_max(a->rho, b->rho) * sqrt(panta_dot(g, g) * panta_dot(dx, dx));
  const double rounding = 16 * DBL_EPSILON * (fabs(a->p) + fabs(solver->step.material.p_ref));
  double integral = 0;
  PANTA_TRY(integrate(solver, a, b, PANTA_DOUBTFUL_IMBALANCE / MOST_BISECTIONS * scale, 0,
                      &integral, error));
  *imbalance = (fabs(b->p - a->p - integral) - rounding) / scale;
  return PANTA_OK;
}

static panta_status find_worst(const panta_solver *solver, double *worst, panta_index *element,
                               panta_error *error) {
  const panta_mesh *mesh = solver->mesh;
  for (panta_index e = 0; e < mesh->owned.elements; e++) {
    sample corner[PANTA_MAX_CORNERS] = {0};
    for (int a = 0; a <= mesh->dim; a++) {
      double imbalance = 0;
      panta_point_position(mesh, mesh->element_point[a][e], corner[a].x);
      PANTA_TRY(take(solver, &corner[a], error));
      if (a > 0)
        PANTA_TRY(measure_edge(solver, &corner[0], &corner[a], &imbalance, error));
      if (imbalance > *worst) {
        *worst = imbalance;
        *element = e;
      }
    }
  }
  return PANTA_OK;
}

panta_status panta_background_check_balance(const panta_solver *solver, panta_error *error) {
  double own = 0;
  panta_index element = 0;
  PANTA_TRY(panta_ranks_agree(find_worst(solver, &own, &element, error), error));
  double worst = own;
  panta_ranks_max(&worst, 1);
  if (worst <= PANTA_DOUBTFUL_IMBALANCE)
    return PANTA_OK;
  if (own == worst)
    panta_error_set(error,
                    "%s is not in hydrostatic balance: in %s, grad p misses rho g by %.2g%%. Give "
                    "a pressure with dp = rho g.dx",
                    solver->problem->background.origin,
                    panta_place_element(solver->mesh, element).text, 100 * worst);
  const panta_status status = panta_ranks_agree(own == worst ? PANTA_BAD_INPUT : PANTA_OK, error);
  if (worst > PANTA_WRONG_IMBALANCE)
    return status;
  panta_warning("%s; as it is, the run ignores the difference", error->message);
  return PANTA_OK;
}
