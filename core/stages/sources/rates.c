/* Asks the source plugins, and turns their answers into rates of the cells' variables. */
#include "kernels/thermodynamics.h"
#include "mesh/geometry.h"
#include "model/point.h"
#include "stages/sources/sources.h"

#include <string.h>

enum { CHUNK = PANTA_SOURCE_CHUNK };

/* The rows of a plugin's results. */
enum {
  FORCE,
  HEAT = FORCE + 3,
  STIFFNESS,
  RATE,
  SCALAR_RATE = RATE + PANTA_T,
  MOST_ROWS = SCALAR_RATE + PANTA_MAX_SCALARS
};

panta_status panta_sources_evaluate_fields(panta_solver *solver, double time, panta_error *error) {
  panta_sources *sources = solver->sources;
  const panta_mesh *mesh = solver->mesh;
  if (time == sources->time)
    return PANTA_OK;
  if (solver->step.moves || isnan(sources->time)) {
#pragma omp parallel for schedule(static)
    for (panta_index c = 0; c < mesh->near.cells; c++) {
      double x[3];
      panta_cell_node(mesh, c, x);
      for (int k = 0; k < mesh->dim; k++)
        sources->position[k][c] = x[k];
    }
  }
  sources->time = time;
  for (int s = 0; s < solver->problem->source_count; s++) {
    const panta_instance *plugin = &solver->problem->sources[s].plugin;
    for (int n = 0; n < plugin->param_count; n++)
      PANTA_TRY(panta_field_evaluate(
          &plugin->fields[n], plugin->fields[n].function ? mesh->near.cells : CHUNK,
          (const double *const *)sources->position, time, sources->field[s][n], error));
  }
  return PANTA_OK;
}

static void ask_plugin(const panta_solver *solver, int s, const panta_source_cells *cells,
                       panta_source_row *result) {
  static const panta_source_row zeros;
  const panta_sources *sources = solver->sources;
  const panta_instance *plugin = &solver->problem->sources[s].plugin;
  const double *rows[plugin->param_count + 1][PANTA_MAX_FIELD_WIDTH],
      *const *field[plugin->param_count + 1];
  const double *scalars[PANTA_MAX_SCALARS];
  double *scalar_rate[PANTA_MAX_SCALARS];
  panta_source_batch batch = {.count = cells->count,
                              .time = sources->time,
                              .field = field,
                              .scalar_count = solver->problem->scalar_count,
                              .scalars = scalars,
                              .heat = result[HEAT],
                              .scalar_rate = scalar_rate,
                              .stiffness = result[STIFFNESS]};
  for (int n = 0; n < plugin->param_count; n++) {
    for (int k = 0; k < plugin->fields[n].width; k++)
      rows[n][k] = &sources->field[s][n][k][plugin->fields[n].function ? cells->first : 0];
    field[n] = plugin->fields[n].width ? rows[n] : NULL;
  }
  for (int k = 0; k < 3; k++) {
    batch.position[k] = k < solver->mesh->dim ? &sources->position[k][cells->first] : zeros;
    batch.force[k] = result[FORCE + k];
  }
  for (int n = 0; n < PANTA_STATE_WIDTH; n++)
    batch.state[n] = cells->state[n];
  for (int n = 0; n < PANTA_T; n++)
    batch.rate[n] = result[RATE + n];
  for (int k = 0; k < batch.scalar_count; k++) {
    scalars[k] = cells->scalars[k];
    scalar_rate[k] = result[SCALAR_RATE + k];
  }
  plugin->is->source.source(plugin->self, &batch);
}

static void sum_plugins(const panta_solver *solver, const panta_source_cells *cells,
                        panta_source_row *sum, panta_source_rates *rates) {
  const int rows = SCALAR_RATE + solver->problem->scalar_count;
  panta_source_row result[MOST_ROWS];
  for (int s = 0; s < solver->problem->source_count; s++) {
    panta_source_row lost = {0}; /* 0 times each result */
    memset(result, 0, rows * sizeof *result);
    ask_plugin(solver, s, cells, result);
    for (int n = 0; n < rows; n++)
#pragma omp simd
      for (int i = 0; i < CHUNK; i++) {
        sum[n][i] += result[n][i];
        lost[i] += 0 * result[n][i];
      }
    for (int i = 0; rates->failed_source < 0 && i < cells->count; i++)
      if (lost[i] != 0)
        rates->failed_source = s;
  }
}

/* The energy that a rate of A and J stores, by a central difference. */
static double storage_rate(const panta_material *material, const double *state,
                           panta_source_row *sum, int i) {
  double moved[2][PANTA_STATE_WIDTH] = {{state[PANTA_RHO]}, {state[PANTA_RHO]}}, size = 0,
         speed = 0;
  for (int n = PANTA_A; n < PANTA_T; n++) {
    size += fabs(state[n]);
    speed += fabs(sum[RATE + n][i]);
  }
  if (speed == 0)
    return 0;
  const double dt = cbrt(DBL_EPSILON) * size / speed;
  for (int n = PANTA_A; n < PANTA_T; n++)
    for (int side = 0; side < 2; side++)
      moved[side][n] = state[n] + (side ? dt : -dt) * sum[RATE + n][i];
  return (panta_mechanical_energy(material, moved[1]) -
          panta_mechanical_energy(material, moved[0])) /
         (2 * dt);
}

/* With r the rates of the components, and a = f / rho + r_u:
 *   d(rho u)/dt = rho a + u r_rho,
 *   dE/dt = heat + rho u.a + (Em / rho + dE1/drho) r_rho + (dE1/dp) r_p + what A and J store. */
static void convert(const panta_solver *solver, const panta_source_cells *cells,
                    const panta_eos_values *energy, const panta_eos_values *temperature,
                    panta_source_row *sum, int i, panta_source_rates *rates) {
  const panta_step *step = &solver->step;
  const panta_layout *layout = &step->layout;
  const double rho = cells->state[PANTA_RHO][i], added_mass = sum[RATE + PANTA_RHO][i];
  const double heating = sum[HEAT][i] + energy->by_p[i] * sum[RATE + PANTA_P][i];
  double power = heating + energy->by_rho[i] * added_mass;
  rates->primitive[0][i] = rates->conserved[0][i] = added_mass;
  for (int k = 0; k < step->mesh->dim; k++) {
    const double u = cells->state[PANTA_VELOCITY + k][i];
    const double a = rates->primitive[1 + k][i] =
        sum[FORCE + k][i] / rho + sum[RATE + PANTA_VELOCITY + k][i];
    rates->conserved[1 + k][i] = rho * a + u * added_mass;
    power += u * (rho * a + 0.5 * u * added_mass);
  }
  rates->primitive[layout->energy][i] =
      temperature->by_p[i] * heating / energy->by_p[i] + temperature->by_rho[i] * added_mass;
  if (layout->has_waves) {
    double state[PANTA_STATE_WIDTH] = {rho};
    for (int n = PANTA_A; n < PANTA_T; n++)
      state[n] = cells->state[n][i];
    power += storage_rate(&step->material, state, sum, i);
    if (added_mass != 0)
      power += added_mass / rho * panta_mechanical_energy(&step->material, state);
  }
  rates->conserved[layout->energy][i] = power;
  for (int v = layout->energy + 1; v < layout->count; v++) {
    const int component = layout->variable[v].component;
    rates->primitive[v][i] = rates->conserved[v][i] =
        component == PANTA_NO_COMPONENT ? 0 : sum[RATE + component][i];
  }
  for (int k = 0; k < solver->problem->scalar_count; k++)
    rates->scalars[k][i] = sum[SCALAR_RATE + k][i];

  const double enthalpy =
      panta_eos_enthalpy(&step->thermodynamics, energy, i, rho, cells->state[PANTA_P][i]);
  const double change = panta_max(fabs(heating) / enthalpy, fabs(added_mass) / rho);
  rates->step_rate =
      panta_max(rates->step_rate, panta_max(sum[STIFFNESS][i] / PANTA_SOURCE_STIFFNESS,
                                            change / PANTA_SOURCE_CHANGE));
}

void panta_sources_find_rates(const panta_solver *solver, panta_source_cells *cells,
                              panta_source_rates *rates) {
  const panta_thermodynamics *model = &solver->step.thermodynamics;
  const double *rho = cells->state[PANTA_RHO], *p = cells->state[PANTA_P];
  panta_eos_values energy, temperature;
  panta_eos_energy(model, cells->count, rho, p, &energy);
  panta_eos_temperature(model, cells->count, rho, p, &temperature);
  rates->step_rate = 0;
  rates->failed_source = -1;
  rates->is_physical = true;
  for (int i = 0; i < cells->count; i++) {
    double all = 0;
    cells->state[PANTA_T][i] = temperature.value[i];
    for (int n = 0; n < PANTA_T; n++)
      all += cells->state[n][i];
    rates->is_physical &=
        isfinite(all) && rho[i] > 0 && panta_eos_enthalpy(model, &energy, i, rho[i], p[i]) > 0;
  }
  if (!rates->is_physical)
    return;
  panta_source_row sum[MOST_ROWS];
  memset(sum, 0, (SCALAR_RATE + solver->problem->scalar_count) * sizeof *sum);
  sum_plugins(solver, cells, sum, rates);
  for (int i = 0; i < cells->count; i++)
    convert(solver, cells, &energy, &temperature, sum, i, rates);
}
