/* mu and kappa in the elements: the material's, or what its rheology makes of them. */
#include "kernels/thermodynamics.h"
#include "mesh/geometry.h"
#include "stages/diffusion/diffusion.h"
#include "stages/place.h"

enum { CHUNK = PANTA_EOS_CHUNK };

typedef struct element_states {
  double rho[CHUNK], p[CHUNK], mu[CHUNK], kappa[CHUNK];
  panta_eos_values T;
} element_states;

/* With an absolute p. */
static void find_states(const panta_solver *solver, panta_index first, int count,
                        element_states *at) {
  const panta_mesh *mesh = solver->mesh;
  const double mean = 1.0 / (mesh->dim + 1);
  for (int i = 0; i < count; i++) {
    at->rho[i] = at->p[i] = 0;
    for (int a = 0; a <= mesh->dim; a++) {
      at->rho[i] += mean * solver->now.cell[0][mesh->element_cell[a][first + i]];
      at->p[i] += mean * solver->now.p[mesh->element_vertex[a][first + i]];
    }
  }
  panta_eos_temperature(&solver->step.thermodynamics, count, at->rho, at->p, &at->T);
  for (int i = 0; i < count; i++)
    at->p[i] += solver->step.thermodynamics.p_ref;
}

static void ask_rheology(const panta_solver *solver, int count, const double *shear_rate,
                         element_states *at) {
  const panta_problem *problem = solver->problem;
  for (int i = 0; i < count; i++) {
    at->mu[i] = problem->mu;
    at->kappa[i] = problem->kappa;
  }
  const panta_transport_batch batch = {.count = count,
                                       .rho = at->rho,
                                       .p = at->p,
                                       .T = at->T.value,
                                       .shear_rate = shear_rate,
                                       .typical_rate = solver->diffusion->typical_rate,
                                       .mu = at->mu,
                                       .kappa = at->kappa};
  if (solver->diffusion->varies)
    problem->rheology.is->rheology.transport(problem->rheology.self, &batch);
}

static void evaluate(const panta_solver *solver, panta_index first, int count,
                     const double *shear_rate, element_states *at) {
  if (solver->diffusion->varies)
    find_states(solver, first, count, at);
  ask_rheology(solver, count, shear_rate, at);
}

panta_coefficients panta_coefficients_in(const panta_solver *solver, panta_index element,
                                         double shear_rate) {
  element_states at;
  evaluate(solver, element, 1, &shear_rate, &at);
  return (panta_coefficients){at.mu[0], at.kappa[0]};
}

static bool is_usable(const panta_diffusion *diffusion, const element_states *at, int i) {
  return (!diffusion->viscosity || (at->mu[i] > 0 && at->mu[i] < INFINITY)) &&
         (!diffusion->conduction || (at->kappa[i] > 0 && at->kappa[i] < INFINITY));
}

/* mu follows the last step's shear rate. Where it grows as the rate to a power m, that overshoots m
 * times under a given stress. So it goes only 1 / (1 + m) of the way, which is Newton's step. */
static void temper_thickening(const panta_solver *solver, panta_index first, int count,
                              element_states *at) {
  static const double FASTER = 1.01;
  const double *last = &solver->diffusion->viscosity->now.mu[first];
  double rate[CHUNK];
  element_states faster = *at;
  for (int i = 0; i < count; i++)
    rate[i] = FASTER * solver->diffusion->shear_rate[first + i];
  ask_rheology(solver, count, rate, &faster);
  for (int i = 0; i < count; i++)
    if (faster.mu[i] > at->mu[i] && last[i] > 0)
      at->mu[i] =
          last[i] * pow(at->mu[i] / last[i], 1 / (1 + log(faster.mu[i] / at->mu[i]) / log(FASTER)));
}

/* Counts the elements whose values are not positive numbers. */
static void fill_elements(const void *context, panta_index begin, panta_index end,
                          panta_tally *tally) {
  const panta_solver *solver = context;
  const panta_diffusion *diffusion = solver->diffusion;
  element_states at;
  for (panta_index first = begin; first < end; first += CHUNK) {
    const int count = end - first < CHUNK ? end - first : CHUNK;
    evaluate(solver, first, count, &diffusion->shear_rate[first], &at);
    if (diffusion->varies && diffusion->viscosity)
      temper_thickening(solver, first, count, &at);
    for (int i = 0; i < count; i++) {
      if (diffusion->viscosity)
        diffusion->viscosity->system.coefficient[first + i] = at.mu[i];
      if (diffusion->conduction)
        diffusion->conduction->system.coefficient[first + i] = at.kappa[i];
      tally->sum[0] += !is_usable(diffusion, &at, i);
    }
  }
}

static panta_status name_fault(const panta_solver *solver, panta_error *error) {
  element_states at = {0};
  for (panta_index e = 0; e < solver->mesh->near.elements; e++) {
    double x[3];
    evaluate(solver, e, 1, &solver->diffusion->shear_rate[e], &at);
    panta_element_centre(solver->mesh, e, x);
    PANTA_REQUIRE(is_usable(solver->diffusion, &at, 0), error, PANTA_FAILED,
                  "material.rheology gives mu = %.6g and kappa = %.6g at %s, for T = %.6g and the "
                  "shear rate %.6g; what it sets must be positive and finite, so check its "
                  "parameters and its bounds",
                  at.mu[0], at.kappa[0], panta_place_point(solver->mesh->dim, x).text,
                  at.T.value[0], solver->diffusion->shear_rate[e]);
  }
  return PANTA_OK;
}

/* The root mean square. A fluid that its yield stress holds has none; with 1 / t it creeps by next
 * to nothing, however long the run. */
static double measure_shear(const panta_solver *solver, double time) {
  const panta_diffusion_job job = {.step = &solver->step,
                                   .in = {.x = solver->primitive.velocity},
                                   .out = {.shear_rate = solver->diffusion->shear_rate}};
  const double squares =
      panta_tally_elements(solver, solver->kernels->measure_shear_rate, &job).sum[0];
  const double span = time > 0 ? time : solver->problem->limits.stop;
  return panta_max(sqrt(squares / solver->cells.sum[PANTA_SUM_VOLUME]), span > 0 ? 1 / span : 0);
}

panta_status panta_diffusion_find_coefficients(panta_solver *solver, double time,
                                               panta_error *error) {
  panta_diffusion *diffusion = solver->diffusion;
  if (diffusion->is_weighed && !diffusion->varies)
    return PANTA_OK;
  diffusion->is_weighed = false;
  if (diffusion->varies)
    diffusion->typical_rate = measure_shear(solver, time);
  if (panta_tally_elements(solver, fill_elements, solver).sum[0] == 0)
    return PANTA_OK;
  panta_ranks_agree(name_fault(solver, error), error);
  return PANTA_FAILED;
}
