#include "output/sampling/monitors.h"

#include "mesh/geometry.h"
#include "output/together.h"

#include <stdlib.h>
#include <string.h>

static const char *const file_names[PANTA_MONITORS] = {"history.csv", "residual.csv", "probes.csv",
                                                       "tracers.csv", "forces.csv",   "fluxes.csv"};

bool panta_is_monitor_file(const char *name) {
  for (int m = 0; m < PANTA_MONITORS; m++)
    if (strcmp(name, file_names[m]) == 0)
      return true;
  return false;
}

static const char history_header[] =
    "t,dt,step,volume,mass,momentum_x,momentum_y,momentum_z,energy,mechanical_energy,iterations,"
    "rejected_steps,curl_A,curl_J\n";

static panta_status lay_out(panta_monitor *monitor, panta_pool *pool, panta_error *error) {
  if (monitor->count == 0)
    return PANTA_OK;
  char *header = NULL;
  size_t size = 0;
  FILE *stream = open_memstream(&header, &size);
  PANTA_REQUIRE(stream, error, PANTA_BAD_INPUT, "out of memory for %s", monitor->series.name);
  for (int n = 0; n < monitor->count; n++)
    for (int k = 0; k < monitor->width; k++)
      panta_csv_put_column(stream, monitor->owners[n], monitor->quantities[n][k]);
  pool->exhausted |= fclose(stream) != 0;
  monitor->series.columns = 1 + (size_t)monitor->count * monitor->width;
  monitor->series.header = panta_pool_format(pool, "t%s\n", header ? header : "");
  monitor->series.row = PANTA_ARRAY(pool, double, monitor->series.columns);
  free(header);
  return panta_pool_check(pool, monitor->series.name, error);
}

static panta_status place_points(const panta_case *setup, const char *key,
                                 const panta_named_point *points, panta_locator *locator,
                                 panta_monitor *monitor, panta_error *error) {
  for (int n = 0; n < monitor->count; n++) {
    monitor->locations[n] = panta_locate(locator, points[n].position, PANTA_NOWHERE);
    monitor->first_elements[n] = monitor->locations[n].element;
  }
  panta_locations_assign(&setup->mesh, monitor->count, monitor->locations);
  for (int n = 0; n < monitor->count; n++) {
    const double *x = points[n].position;
    PANTA_REQUIRE(monitor->locations[n].element != PANTA_NOWHERE, error, PANTA_BAD_INPUT,
                  "%s: output.%s.%s: the point (%g, %g, %g) lies outside the mesh; move it inside",
                  setup->path, key, points[n].name, x[0], x[1], x[2]);
  }
  return PANTA_OK;
}

static int by_element(const void *a, const void *b, void *elements) {
  const panta_index *element = elements;
  return element[*(const int *)a] - element[*(const int *)b];
}

static void order_probes(const panta_monitor *probes, int *order) {
  for (int n = 0; n < probes->count; n++)
    order[n] = n;
  qsort_r(order, (size_t)probes->count, sizeof *order, by_element, probes->first_elements);
}

static void find_tracer_shifts(panta_monitors *monitors) {
  const panta_case *setup = monitors->setup;
  for (int n = 0; n < setup->output.tracer_count; n++) {
    double *shift = monitors->tracer_shifts[n];
    if (monitors->of[PANTA_TRACERS].locations[n].element == PANTA_ELSEWHERE)
      continue;
    panta_location_position(&setup->mesh, &monitors->of[PANTA_TRACERS].locations[n], shift);
    for (int k = 0; k < 3; k++)
      shift[k] = setup->output.tracers[n].position[k] - shift[k];
  }
}

static void add_owner(panta_monitor *monitor, const char *name, const char *const *quantities) {
  monitor->owners[monitor->count] = name;
  monitor->quantities[monitor->count++] = quantities;
}

static void list_owners(panta_monitors *monitors) {
  static const char *const places[] = {"x", "y", "z"}, *const forces[] = {"fx", "fy", "fz"};
  static const char *const moments[] = {"mx", "my", "mz"}, *const fluxes[] = {"mass", "heat"};
  const panta_output_plan *plan = &monitors->setup->output;
  panta_monitor *of = monitors->of;
  for (int n = 0; n < plan->probe_count; n++)
    add_owner(&of[PANTA_PROBES], plan->probes[n].name, monitors->sampled.names);
  for (int n = 0; n < plan->tracer_count; n++)
    add_owner(&of[PANTA_TRACERS], plan->tracers[n].name, places);
  for (int n = 0; n < plan->force_count; n++)
    add_owner(&of[PANTA_FORCES], plan->forces[n].name, forces);
  for (int n = 0; n < plan->moment_count; n++)
    add_owner(&of[PANTA_FORCES], plan->moments[n].name, moments);
  for (int n = 0; n < plan->flux_count; n++)
    add_owner(&of[PANTA_FLUXES], plan->fluxes[n].name, fluxes);
}

panta_status panta_monitors_prepare(const panta_case *setup, panta_locator *locator,
                                    panta_pool *pool, panta_monitors *monitors,
                                    panta_error *error) {
  const panta_output_plan *plan = &setup->output;
  panta_monitor *of = monitors->of;
  monitors->setup = setup;
  monitors->sampled = panta_quantities_of(&setup->problem);
  const int owners[PANTA_MONITORS] = {0,
                                      0,
                                      plan->probe_count,
                                      plan->tracer_count,
                                      plan->force_count + plan->moment_count,
                                      plan->flux_count};
  const int widths[PANTA_MONITORS] = {0, 0, monitors->sampled.count, 3, 3, 2};
  for (int m = 0; m < PANTA_MONITORS; m++)
    of[m] = (panta_monitor){.series.name = file_names[m],
                            .width = widths[m],
                            .owners = PANTA_ARRAY(pool, const char *, owners[m]),
                            .quantities = PANTA_ARRAY(pool, const char *const *, owners[m]),
                            .locations = PANTA_ARRAY(pool, panta_location, owners[m]),
                            .first_elements = PANTA_ARRAY(pool, panta_index, owners[m])};
  of[PANTA_HISTORY].series.columns = PANTA_HISTORY_COLUMNS;
  of[PANTA_HISTORY].series.header = history_header;
  of[PANTA_HISTORY].series.row = PANTA_ARRAY(pool, double, PANTA_HISTORY_COLUMNS);
  of[PANTA_RESIDUAL].series.columns =
      panta_seeks_steady_flow(&setup->problem) ? PANTA_RESIDUAL_COLUMNS : 0;
  of[PANTA_RESIDUAL].series.header = "t,step,residual\n";
  of[PANTA_RESIDUAL].series.row = PANTA_ARRAY(pool, double, PANTA_RESIDUAL_COLUMNS);
  monitors->probe_order = PANTA_ARRAY(pool, int, plan->probe_count);
  monitors->tracer_shifts = panta_pool_array(pool, (size_t)plan->tracer_count, sizeof(double[3]));
  PANTA_TRY(panta_ranks_check_pool(pool, "the probes", error));

  list_owners(monitors);
  PANTA_TRY(place_points(setup, "probes", plan->probes, locator, &of[PANTA_PROBES], error));
  PANTA_TRY(place_points(setup, "tracers", plan->tracers, locator, &of[PANTA_TRACERS], error));
  order_probes(&of[PANTA_PROBES], monitors->probe_order);
  find_tracer_shifts(monitors);
  for (int m = 0; m < PANTA_MONITORS; m++)
    PANTA_TRY(panta_ranks_agree(lay_out(&of[m], pool, error), error));
  return PANTA_OK;
}

static void fill_history(double *row, const panta_progress *progress, const panta_totals *totals) {
  row[PANTA_HISTORY_DT] = progress->dt;
  row[PANTA_HISTORY_STEP] = (double)progress->steps;
  row[PANTA_HISTORY_VOLUME] = totals->volume;
  row[PANTA_HISTORY_MASS] = totals->mass;
  for (int k = 0; k < 3; k++)
    row[PANTA_HISTORY_MOMENTUM + k] = totals->momentum[k];
  row[PANTA_HISTORY_ENERGY] = totals->energy;
  row[PANTA_HISTORY_MECHANICAL_ENERGY] = totals->mechanical_energy;
  row[PANTA_HISTORY_ITERATIONS] = progress->iterations;
  row[PANTA_HISTORY_REJECTED_STEPS] = (double)progress->rejected_steps;
  row[PANTA_HISTORY_CURL_A] = totals->curl_A;
  row[PANTA_HISTORY_CURL_J] = totals->curl_J;
}

/* Returns whether all were found. On an edge the hint picks the element, so it must be one that a
 * restarted run has too. */
static bool find_probes(const panta_monitors *monitors, panta_locator *locator, bool needs_hint) {
  const panta_case *setup = monitors->setup;
  const panta_monitor *probes = &monitors->of[PANTA_PROBES];
  for (int i = 0; i < probes->count; i++) {
    const int n = monitors->probe_order[i];
    if (needs_hint && probes->first_elements[n] == PANTA_NOWHERE)
      probes->locations[n].element = PANTA_NOWHERE;
    else
      probes->locations[n] =
          panta_locate(locator, setup->output.probes[n].position, probes->first_elements[n]);
  }
  panta_locations_assign(&setup->mesh, probes->count, probes->locations);
  for (int n = 0; n < probes->count; n++)
    if (probes->locations[n].element == PANTA_NOWHERE)
      return false;
  return true;
}

static void fill_probes(const panta_monitors *monitors, const panta_solution *solution,
                        panta_locator *locator) {
  const panta_monitor *probes = &monitors->of[PANTA_PROBES];
  /* A search without a hint is dear on a moved mesh, so the ranks that had a probe try first. */
  if (monitors->setup->problem.motion.is && !find_probes(monitors, locator, true) &&
      panta_rank_count() > 1)
    find_probes(monitors, locator, false);
#pragma omp parallel for if (probes->count > 256)
  for (int i = 0; i < probes->count; i++) {
    const size_t n = (size_t)monitors->probe_order[i];
    panta_sample(solution, &probes->locations[n], probes->series.row + 1 + n * probes->width);
  }
}

static void fill_tracers(const panta_monitors *monitors, const panta_monitor *tracers) {
  for (int n = 0; n < tracers->count; n++) {
    double *position = tracers->series.row + 1 + 3 * (size_t)n;
    position[0] = position[1] = position[2] = 0;
    if (tracers->locations[n].element != PANTA_ELSEWHERE)
      panta_location_position(&monitors->setup->mesh, &tracers->locations[n], position);
    for (int k = 0; k < 3; k++)
      position[k] += monitors->tracer_shifts[n][k];
  }
}

static void fill_forces(const panta_output_plan *plan, const panta_solution *solution,
                        double *row) {
  for (int n = 0; n < plan->force_count; n++) {
    double *total = row + 1 + 3 * (size_t)n;
    total[0] = total[1] = total[2] = 0;
    for (panta_index i = 0; i < plan->forces[n].count; i++) {
      double force[3] = {0};
      if (plan->forces[n].faces[i] < solution->mesh->owned.boundary_faces)
        panta_solver_face_force(solution->solver, plan->forces[n].faces[i], force);
      for (int k = 0; k < 3; k++)
        total[k] += force[k];
    }
  }
}

static void fill_moments(const panta_output_plan *plan, const panta_solution *solution,
                         double *row) {
  const panta_mesh *mesh = solution->mesh;
  for (int n = 0; n < plan->moment_count; n++) {
    const panta_face_set *set = &plan->moments[n];
    double *total = row + 1 + 3 * ((size_t)plan->force_count + n);
    total[0] = total[1] = total[2] = 0;
    for (panta_index i = 0; i < set->count && set->faces[i] < mesh->owned.boundary_faces; i++) {
      double force[3], couple[3], node[3];
      panta_solver_face_force(solution->solver, set->faces[i], force);
      panta_solver_face_couple(solution->solver, set->faces[i], couple);
      panta_cell_node(mesh, mesh->boundary_cell[set->faces[i]], node);
      for (int k = 0; k < 3; k++) {
        const int a = (k + 1) % 3, b = (k + 2) % 3;
        total[k] +=
            (node[a] - set->pivot[a]) * force[b] - (node[b] - set->pivot[b]) * force[a] + couple[k];
      }
    }
  }
}

static void fill_fluxes(const panta_output_plan *plan, const panta_solution *solution,
                        double *row) {
  for (int n = 0; n < plan->flux_count; n++) {
    double *total = row + 1 + 2 * (size_t)n;
    total[0] = total[1] = 0;
    for (panta_index i = 0; i < plan->fluxes[n].count; i++) {
      const panta_index face = plan->fluxes[n].faces[i];
      if (face >= solution->mesh->owned.boundary_faces)
        continue;
      const panta_outflow outflow = panta_solver_face_outflow(solution->solver, face);
      total[0] += outflow.mass;
      total[1] += outflow.heat;
    }
  }
}

static bool gets_row(const panta_monitors *monitors, int m, const panta_progress *progress) {
  return monitors->of[m].series.columns &&
         (progress->steps > 0 || m == PANTA_PROBES || m == PANTA_TRACERS);
}

static panta_status append_rows(panta_monitors *monitors, const panta_progress *progress,
                                panta_error *error) {
  for (int m = 0; m < PANTA_MONITORS; m++)
    if (gets_row(monitors, m, progress)) {
      monitors->of[m].series.row[0] = progress->time;
      PANTA_TRY(panta_series_append(&monitors->of[m].series, error));
    }
  return PANTA_OK;
}

panta_status panta_monitors_record(panta_monitors *monitors, const panta_solution *solution,
                                   const panta_totals *totals, panta_locator *locator,
                                   panta_error *error) {
  const panta_progress *progress = panta_solver_progress(solution->solver);
  panta_monitor *of = monitors->of;
  fill_probes(monitors, solution, locator);
  fill_tracers(monitors, &of[PANTA_TRACERS]);
  if (progress->steps > 0) {
    fill_history(of[PANTA_HISTORY].series.row, progress, totals);
    of[PANTA_RESIDUAL].series.row[PANTA_RESIDUAL_STEP] = (double)progress->steps;
    of[PANTA_RESIDUAL].series.row[PANTA_RESIDUAL_VALUE] = progress->residual;
    fill_forces(&monitors->setup->output, solution, of[PANTA_FORCES].series.row);
    fill_moments(&monitors->setup->output, solution, of[PANTA_FORCES].series.row);
    fill_fluxes(&monitors->setup->output, solution, of[PANTA_FLUXES].series.row);
  }
  for (int m = PANTA_PROBES; m < PANTA_MONITORS; m++)
    if (gets_row(monitors, m, progress))
      panta_ranks_sum(of[m].series.row + 1, of[m].count * of[m].width);
  return PANTA_ON_ROOT(append_rows(monitors, progress, error), error);
}
