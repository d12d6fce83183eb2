/* The initial state: cell variables at the cells' nodes, pressure at the vertices. */
#include "stages/setup/initial.h"

#include "base/log.h"
#include "kernels/thermodynamics.h"
#include "model/point.h"
#include "stages/place.h"
#include "stages/scalars.h"

enum { CHUNK = PANTA_SAMPLE_CHUNK };

panta_status panta_samples_take(const panta_solver *solver, panta_samples *samples,
                                panta_error *error) {
  const double *const position[3] = {samples->position[0], samples->position[1],
                                     solver->mesh->dim == 3 ? samples->position[2] : NULL};
  double *values[PANTA_MAX_FIELD_WIDTH] = {0};
  for (int n = 0; n < solver->problem->initial.width; n++)
    values[n] = n == PANTA_T ? NULL : samples->state[n];
  return panta_field_evaluate(&solver->problem->initial, samples->count, position, 0, values,
                              error);
}

static void copy_given_cells(const panta_problem *problem, panta_index first,
                             panta_samples *samples) {
  for (int n = 0; n < problem->initial.width; n++)
    for (int i = 0; i < samples->count; i++)
      samples->state[n][i] = problem->given->cell[n][first + i];
}

static void copy_given_points(const panta_given_state *given, panta_index first,
                              panta_samples *samples) {
  for (int i = 0; i < samples->count; i++) {
    samples->state[PANTA_RHO][i] = given->point_rho[first + i];
    samples->state[PANTA_P][i] = given->point_p[first + i];
  }
}

static void state_of(const panta_samples *samples, int i, double state[PANTA_STATE_WIDTH]) {
  for (int n = 0; n < PANTA_T; n++)
    state[n] = samples->state[n][i];
  state[PANTA_T] = 0;
}

void panta_sample_conserved(const panta_step *step, const panta_samples *samples, int i,
                            double *q) {
  double state[PANTA_STATE_WIDTH];
  state_of(samples, i, state);
  for (int v = 0; v < step->layout.count; v++)
    q[v] = step->layout.variable[v].initial;
  panta_variables_from_state(&step->layout, state, q);
  for (int k = 0; k < step->mesh->dim; k++)
    q[1 + k] *= q[0];
}

typedef struct extremes {
  double most[PANTA_MAX_FIELD_WIDTH], negated_least[PANTA_MAX_FIELD_WIDTH];
  double volume_mismatch; /* of det A against rho/rho0 */
} extremes;

static void note_extremes(const panta_solver *solver, const panta_samples *samples,
                          extremes *seen) {
  const panta_step *step = &solver->step;
  for (int n = 0; n < solver->problem->initial.width; n++)
    for (int i = 0; i < samples->count; i++) {
      seen->most[n] = panta_max(seen->most[n], samples->state[n][i]);
      seen->negated_least[n] = panta_max(seen->negated_least[n], -samples->state[n][i]);
    }
  for (int i = 0; step->layout.rotation && i < samples->count; i++) {
    double state[PANTA_STATE_WIDTH];
    state_of(samples, i, state);
    const double ratio =
        panta_distortion_determinant(state) * step->material.rho0 / state[PANTA_RHO];
    seen->volume_mismatch = panta_max(seen->volume_mismatch, fabs(ratio - 1));
  }
}

static panta_status sample_cells(panta_solver *solver, panta_samples *samples, extremes *seen,
                                 panta_error *error) {
  const panta_step *step = &solver->step;
  for (panta_index first = 0; first < solver->mesh->near.cells; first += CHUNK) {
    samples->count = 0;
    for (panta_index c = first; c < first + CHUNK && c < solver->mesh->near.cells; c++) {
      double node[3];
      panta_cell_node(solver->mesh, c, node);
      panta_samples_add(samples, node);
    }
    if (solver->problem->given)
      copy_given_cells(solver->problem, first, samples);
    else
      PANTA_TRY(panta_samples_take(solver, samples, error));
    note_extremes(solver, samples, seen);
    for (int i = 0; i < samples->count; i++) {
      double q[PANTA_MAX_VARIABLES];
      panta_sample_conserved(step, samples, i, q);
      for (int v = 0; v < step->layout.count; v++)
        solver->now.cell[v][first + i] = q[v];
      for (int k = 0; k < solver->problem->scalar_count; k++)
        solver->scalars->now[k][first + i] = samples->state[PANTA_SCALARS + k][i];
    }
  }
  return PANTA_OK;
}

/* Checked here, since averaging could hide a state that the material cannot take. */
static panta_status check_samples(const panta_solver *solver, const panta_samples *samples,
                                  panta_error *error) {
  const panta_thermodynamics *model = &solver->step.thermodynamics;
  const double *rho = samples->state[PANTA_RHO], *p = samples->state[PANTA_P];
  panta_eos_values energy;
  panta_eos_energy(model, samples->count, rho, p, &energy);
  for (int i = 0; i < samples->count; i++) {
    const double x[3] = {samples->position[0][i], samples->position[1][i], samples->position[2][i]};
    PANTA_REQUIRE(energy.by_p[i] > 0 && panta_eos_enthalpy(model, &energy, i, rho[i], p[i]) > 0,
                  error, PANTA_BAD_INPUT,
                  "%s: the pressure p = %g (with p_ref = %g, rho = %g) at %s is not positive, or "
                  "is no state of this material; give a higher p, or set material.p_ref",
                  solver->problem->initial.origin, p[i], model->p_ref, rho[i],
                  panta_place_point(solver->mesh->dim, x).text);
  }
  return PANTA_OK;
}

static panta_status sample_points(panta_solver *solver, panta_samples *samples,
                                  const panta_variation *variation, panta_error *error) {
  const panta_mesh *mesh = solver->mesh;
  for (panta_index first = 0; first < mesh->points; first += CHUNK) {
    samples->count = 0;
    for (panta_index point = first; point < first + CHUNK && point < mesh->points; point++) {
      double x[3];
      panta_point_position(mesh, point, x);
      panta_samples_add(samples, x);
    }
    if (solver->problem->given)
      copy_given_points(solver->problem->given, first, samples);
    else
      PANTA_TRY(panta_samples_take(solver, samples, error));
    PANTA_TRY(check_samples(solver, samples, error));
    for (int i = 0; i < samples->count; i++) {
      if (first + i < mesh->vertices)
        solver->now.p[first + i] = samples->state[PANTA_P][i];
      for (int n = 0; n < solver->problem->initial.width; n++)
        if (variation->at_point[n])
          variation->at_point[n][first + i] = samples->state[n][i];
    }
  }
  return PANTA_OK;
}

/* Any constant serves as e_ref; this one makes e small at low Mach. */
static void choose_reference_energy(panta_thermodynamics *model, double rho) {
  panta_eos_values energy;
  panta_eos_call(model, model->eos->is->eos.energy, 1, &rho, &(double){0}, &energy);
  model->e_ref = isfinite(energy.value[0]) ? energy.value[0] : 0;
  model->slope = model->is_linear ? energy.by_p[0] : 0;
}

static void set_energies(panta_solver *solver) {
  const panta_step *step = &solver->step;
  const panta_mesh *mesh = solver->mesh;
#pragma omp parallel for schedule(static)
  for (panta_index c = 0; c < mesh->near.cells; c++) {
    double w[PANTA_MAX_VARIABLES], state[PANTA_STATE_WIDTH];
    panta_cell_variables(solver, c, w);
    panta_state_from_variables(&step->layout, w, state);
    solver->now.cell[step->layout.energy][c] = panta_mechanical_energy(&step->material, state);
  }
  if (!step->thermodynamics.is_linear)
    panta_project_to_vertices(solver, solver->now.cell[0], solver->vertex.rho);
  for (panta_index v = 0; v < mesh->owned.vertices; v++) {
    panta_eos_values energy;
    if (!step->thermodynamics.is_linear)
      panta_eos_energy(&step->thermodynamics, 1, &solver->vertex.rho[v], &solver->now.p[v],
                       &energy);
    solver->now.e[v] = step->thermodynamics.is_linear
                           ? step->thermodynamics.slope * solver->now.p[v]
                           : energy.value[0];
  }
}

/* A component's rounding errors are those of the largest in its vector or tensor. */
static double magnitude_of(const extremes *seen, int component) {
  static const int first[] = {PANTA_VELOCITY, PANTA_A, PANTA_J, PANTA_T};
  int begin = component, end = component + 1;
  for (int group = 0; group < 3; group++)
    if (component >= first[group] && component < first[group + 1])
      begin = first[group], end = first[group + 1];
  double magnitude = 0;
  for (int n = begin; n < end; n++)
    magnitude = panta_max(magnitude, panta_max(seen->most[n], seen->negated_least[n]));
  return magnitude;
}

static panta_variation variation_of(const panta_solver *solver, const extremes *seen,
                                    panta_pool *work) {
  panta_variation variation = {0};
  for (int n = 0; !solver->problem->given && n < solver->problem->initial.width; n++) {
    variation.range[n] = seen->most[n] + seen->negated_least[n];
    if (variation.range[n] > PANTA_LEAST_VARIATION * magnitude_of(seen, n))
      variation.at_point[n] = PANTA_ARRAY(work, double, solver->mesh->points);
  }
  return variation;
}

static panta_status sample(panta_solver *solver, panta_pool *work, panta_error *error) {
  panta_samples *samples = PANTA_ARRAY(work, panta_samples, 1);
  PANTA_TRY(panta_ranks_check_pool(work, "the initial state", error));
  extremes seen = {0};
  for (int n = 0; n < PANTA_MAX_FIELD_WIDTH; n++)
    seen.most[n] = seen.negated_least[n] = -INFINITY;
  PANTA_TRY(panta_ranks_agree(sample_cells(solver, samples, &seen, error), error));
  panta_ranks_max(seen.most, PANTA_MAX_FIELD_WIDTH);
  panta_ranks_max(seen.negated_least, PANTA_MAX_FIELD_WIDTH);
  panta_ranks_max(&seen.volume_mismatch, 1);
  choose_reference_energy(&solver->step.thermodynamics, seen.most[PANTA_RHO]);
  if (seen.volume_mismatch > 0.01)
    panta_warning("%s: det A differs from rho/rho0 by up to %.0f%%; the material relaxes, so it "
                  "will take that value within a time tau1",
                  solver->problem->initial.origin, 100 * seen.volume_mismatch);

  const panta_variation variation = variation_of(solver, &seen, work);
  PANTA_TRY(panta_ranks_check_pool(work, "the initial state", error));
  PANTA_TRY(panta_ranks_agree(sample_points(solver, samples, &variation, error), error));
  PANTA_TRY(panta_ranks_agree(panta_average_across_jumps(solver, &variation, work, error), error));
  panta_share_stored(&solver->fields);
  set_energies(solver);
  return PANTA_OK;
}

panta_status panta_sample_initial_state(panta_solver *solver, panta_error *error) {
  panta_pool work = {0};
  const panta_status status = sample(solver, &work, error);
  panta_pool_free(&work);
  return status;
}
