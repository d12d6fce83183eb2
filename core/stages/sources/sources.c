#include "stages/sources/sources.h"

#include "kernels/thermodynamics.h"
#include "stages/place.h"
#include "stages/scalars.h"

#include <string.h>

enum { CHUNK = PANTA_SOURCE_CHUNK };
enum { UNPHYSICAL, NOT_FINITE }; /* sums of a tally */

static double ***buffers_of(const panta_instance *plugin, panta_index cells, panta_pool *pool) {
  double ***buffers = panta_field_buffers(plugin, CHUNK, pool);
  for (int n = 0; !pool->exhausted && n < plugin->param_count; n++)
    for (int k = 0; plugin->fields[n].function && k < plugin->fields[n].width; k++)
      buffers[n][k] = PANTA_ARRAY(pool, double, cells);
  return buffers;
}

void panta_declare_sources(panta_solver *solver) {
  const panta_problem *problem = solver->problem;
  panta_forcing *forcing = &solver->step.forcing;
  panta_sources *sources = solver->sources = PANTA_ARRAY(&solver->pool, panta_sources, 1);
  if (!sources)
    return;
  sources->time = NAN;
  sources->field = PANTA_ARRAY(&solver->pool, double ***, problem->source_count);
  for (int s = 0; sources->field && s < problem->source_count; s++)
    sources->field[s] =
        buffers_of(&problem->sources[s].plugin, solver->mesh->near.cells, &solver->pool);
  PANTA_DECLARE(solver, "node", CELLS, DERIVED, sources->position, .is_vector = true);
  for (int v = 0; v < solver->step.layout.count; v++) {
    PANTA_DECLARE(solver, "primitive_rate", CELLS, DERIVED, &forcing->rate[v]);
    PANTA_DECLARE(solver, "conserved_rate", CELLS, DERIVED, &sources->start_rate[v]);
  }
  for (int k = 0; k < problem->scalar_count; k++)
    PANTA_DECLARE(solver, "scalar_rate", CELLS, DERIVED, &forcing->scalar_rate[k]);
}

/* From conserved variables. */
static void set_state(const panta_step *step, double *q, double p, panta_source_cells *cells,
                      int i) {
  double state[PANTA_STATE_WIDTH];
  for (int k = 0; k < step->mesh->dim; k++)
    q[1 + k] /= q[0];
  panta_state_from_variables(&step->layout, q, state);
  state[PANTA_P] = p;
  for (int n = 0; n < PANTA_T; n++)
    cells->state[n][i] = state[n];
}

static void gather_present(const panta_solver *solver, panta_source_cells *cells) {
  for (int i = 0; i < cells->count; i++) {
    const panta_index c = cells->first + i;
    double q[PANTA_MAX_VARIABLES] = {0};
    for (int v = 0; v < solver->step.layout.count; v++)
      q[v] = solver->now.cell[v][c];
    set_state(&solver->step, q, panta_face_mean(&solver->step, solver->now.p, c), cells, i);
    for (int k = 0; k < solver->problem->scalar_count; k++)
      cells->scalars[k][i] = solver->scalars->now[k][c];
  }
}

/* The new pressure is not known yet. It repeats its last change, but for a fall of over half of the
 * enthalpy. */
static void extrapolate_pressure(const panta_solver *solver, panta_source_cells *cells) {
  const panta_step *step = &solver->step;
  const double ahead = panta_extrapolated_steps(solver);
  const double *rho = cells->state[PANTA_RHO];
  double *p = cells->state[PANTA_P];
  panta_eos_values energy;
  panta_eos_energy(&step->thermodynamics, cells->count, rho, p, &energy);
  for (int i = 0; i < cells->count; i++) {
    const double enthalpy = panta_eos_enthalpy(&step->thermodynamics, &energy, i, rho[i], p[i]);
    const double change = ahead * panta_face_mean(step, solver->pressure_change, cells->first + i);
    p[i] += panta_max(change, -0.5 * enthalpy / (1 + energy.by_p[i]));
  }
}

static void impose_velocities(const panta_solver *solver, panta_source_cells *cells) {
  const panta_mesh *mesh = solver->mesh;
  for (panta_index f = panta_cell_boundary_face(mesh, cells->first);
       f < mesh->boundary_faces && mesh->boundary_cell[f] < cells->first + cells->count; f++) {
    const panta_index i = mesh->boundary_cell[f] - cells->first;
    double defect[3], imposed[3];
    for (int k = 0; k < 3; k++)
      defect[k] = solver->boundary[f].velocity[k] - cells->state[PANTA_VELOCITY + k][i];
    panta_imposed_part(&solver->boundary[f], defect, imposed);
    for (int k = 0; k < mesh->dim; k++)
      cells->state[PANTA_VELOCITY + k][i] += imposed[k];
  }
}

/* Q* + dt S(Q) */
static void gather_predicted(const panta_solver *solver, panta_source_cells *cells) {
  const panta_step *step = &solver->step;
  for (int i = 0; i < cells->count; i++) {
    const panta_index c = cells->first + i;
    double q[PANTA_MAX_VARIABLES] = {0};
    for (int v = 0; v < step->layout.count; v++)
      q[v] = solver->star.cell[v][c] + panta_cell_step(step, c) * solver->sources->start_rate[v][c];
    set_state(step, q, panta_face_mean(step, solver->equation.p_predicted, c), cells, i);
    for (int k = 0; k < solver->problem->scalar_count; k++)
      cells->scalars[k][i] =
          solver->scalars->next[k][c] + panta_cell_step(step, c) * step->forcing.scalar_rate[k][c];
  }
  extrapolate_pressure(solver, cells);
  impose_velocities(solver, cells);
}

static void keep_rates(const panta_solver *solver, const panta_source_cells *cells,
                       const panta_source_rates *rates) {
  const panta_forcing *forcing = &solver->step.forcing;
  const size_t bytes = cells->count * sizeof(double);
  for (int v = 0; v < solver->step.layout.count; v++) {
    memcpy(&forcing->rate[v][cells->first], rates->primitive[v], bytes);
    memcpy(&solver->sources->start_rate[v][cells->first], rates->conserved[v], bytes);
  }
  for (int k = 0; k < solver->problem->scalar_count; k++)
    memcpy(&forcing->scalar_rate[k][cells->first], rates->scalars[k], bytes);
}

/* An impulse changes the kinetic energy by impulse . (u + u') / 2. Returns how much more that is
 * than the trapezoid of f.u, so that a force leaves no heat. */
static double missing_work(const panta_solver *solver, const panta_source_cells *cells,
                           const panta_source_rates *rates, int i, double shrinkage) {
  const panta_index c = cells->first + i;
  const double half_dt = 0.5 * panta_cell_step(&solver->step, c), rho = cells->state[PANTA_RHO][i];
  double work = 0;
  for (int k = 0; k < solver->mesh->dim; k++) {
    const double first =
        half_dt * shrinkage * solver->now.cell[0][c] * solver->step.forcing.rate[1 + k][c];
    const double last = half_dt * rho * rates->primitive[1 + k][i];
    const double predicted_change =
        cells->state[PANTA_VELOCITY + k][i] - solver->primitive.velocity[k][c];
    work += 0.5 * (last - first) * ((first + last) / rho - predicted_change);
  }
  return work;
}

/* |C'| Q* += dt (|C| S + |C'| S') / 2. A scalar's rate counts by the mass that has it; A and J are
 * no densities. */
static void add_trapezoid(const panta_solver *solver, const panta_source_cells *cells,
                          const panta_source_rates *rates) {
  const panta_step *step = &solver->step;
  for (int i = 0; i < cells->count; i++) {
    const panta_index c = cells->first + i;
    const double shrinkage = step->before.cell_volume[c] / step->after.cell_volume[c];
    for (int v = 0; v < step->layout.count; v++)
      solver->star.cell[v][c] +=
          0.5 * panta_cell_step(step, c) *
          ((v <= step->layout.energy ? shrinkage : 1) * solver->sources->start_rate[v][c] +
           rates->conserved[v][i]);
    solver->star.cell[step->layout.energy][c] += missing_work(solver, cells, rates, i, shrinkage);
    for (int k = 0; k < solver->problem->scalar_count;
         k++) { /* d(rho Y)/dt = rho r_Y + Y r_rho, less what the added mass holds at the
                   transported Y. */
      double *Y = &solver->scalars->next[k][c];
      const double first = solver->now.cell[0][c] * step->forcing.scalar_rate[k][c] +
                           solver->sources->start_rate[0][c] * (solver->scalars->now[k][c] - *Y);
      const double last = cells->state[PANTA_RHO][i] * rates->scalars[k][i] +
                          rates->conserved[0][i] * (cells->scalars[k][i] - *Y);
      *Y += 0.5 * panta_cell_step(step, c) * (shrinkage * first + last) / solver->star.cell[0][c];
    }
  }
}

/* One evaluation of the sources: where its states come from, and where its rates go. */
typedef struct evaluation {
  const panta_solver *solver;
  void (*gather)(const panta_solver *solver, panta_source_cells *cells);
  void (*use)(const panta_solver *solver, const panta_source_cells *cells,
              const panta_source_rates *rates);
} evaluation;

static void evaluate_range(const void *context, panta_index begin, panta_index end,
                           panta_tally *tally) {
  const evaluation *job = context;
  panta_source_cells cells;
  panta_source_rates rates;
  for (cells.first = begin; cells.first < end; cells.first += CHUNK) {
    cells.count = end - cells.first < CHUNK ? end - cells.first : CHUNK;
    job->gather(job->solver, &cells);
    panta_sources_find_rates(job->solver, &cells, &rates);
    tally->sum[UNPHYSICAL] += !rates.is_physical;
    tally->sum[NOT_FINITE] += rates.failed_source >= 0;
    tally->max[0] = panta_max(tally->max[0], rates.step_rate);
    if (rates.is_physical && rates.failed_source < 0)
      job->use(job->solver, &cells, &rates);
  }
}

static panta_status name_fault(const evaluation *job, panta_index count, panta_error *error) {
  const panta_solver *solver = job->solver;
  panta_source_cells cells = {.count = 1};
  panta_source_rates rates;
  for (cells.first = 0; cells.first < count; cells.first++) {
    job->gather(solver, &cells);
    panta_sources_find_rates(solver, &cells, &rates);
    double x[3];
    panta_cell_node(solver->mesh, cells.first, x);
    PANTA_REQUIRE(
        rates.is_physical, error, PANTA_FAILED,
        "the state that the sources would see at %s is not physical: rho = %.6g, p = %.6g",
        panta_place_point(solver->mesh->dim, x).text, cells.state[PANTA_RHO][0],
        cells.state[PANTA_P][0]);
    PANTA_REQUIRE(rates.failed_source < 0, error, PANTA_FAILED,
                  "%s returns NaN or infinity at %s and t = %.9g, for rho = %.6g, p = %.6g and T = "
                  "%.6g; check its formula and its parameters",
                  solver->problem->sources[rates.failed_source].name,
                  panta_place_point(solver->mesh->dim, x).text, solver->sources->time,
                  cells.state[PANTA_RHO][0], cells.state[PANTA_P][0], cells.state[PANTA_T][0]);
  }
  return PANTA_OK;
}

static panta_status evaluate(panta_solver *solver, const evaluation *job, panta_index count,
                             double time, panta_tally *seen, panta_error *error) {
  PANTA_TRY(panta_ranks_agree(panta_sources_evaluate_fields(solver, time, error), error));
  *seen = panta_over_domain(count, evaluate_range, job);
  if (seen->sum[UNPHYSICAL] > 0 || seen->sum[NOT_FINITE] == 0)
    return PANTA_OK;
  solver->is_past_retry = true;
  panta_error_set(error, "a source returns NaN or infinity");
  panta_ranks_agree(name_fault(job, count, error), error);
  return PANTA_FAILED;
}

panta_status panta_sources_start(panta_solver *solver, double time, panta_error *error) {
  panta_tally seen;
  PANTA_TRY(evaluate(solver, &(evaluation){solver, gather_present, keep_rates},
                     solver->mesh->near.cells, time, &seen, error));
  solver->sources->step_rate = seen.max[0];
  return PANTA_OK;
}

panta_status panta_sources_apply(panta_solver *solver, panta_error *error) {
  const evaluation job = {solver, gather_predicted, add_trapezoid};
  const panta_index count = solver->mesh->owned.cells;
  panta_tally seen;
  PANTA_TRY(evaluate(solver, &job, count, solver->end_time, &seen, error));
  if (seen.sum[UNPHYSICAL] == 0)
    return PANTA_OK;
  panta_error_set(error, "the state that the sources would see is not physical");
  panta_ranks_agree(name_fault(&job, count, error), error);
  return PANTA_FAILED;
}

double panta_sources_longest_step(const panta_solver *solver) {
  return solver->problem->source_count > 0 ? 1 / solver->sources->step_rate : INFINITY;
}
