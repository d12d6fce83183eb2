#include "output/sampling/fields.h"

#include "mesh/geometry.h"
#include "output/sampling/sample.h"

#include <string.h>

typedef struct cell_states {
  int count;
  panta_index index[PANTA_MAX_CORNERS];
  double of[PANTA_MAX_CORNERS][PANTA_STATE_WIDTH];
} cell_states;

int panta_output_field_width(panta_output_field field) {
  switch (field) {
  case PANTA_FIELD_A:
  case PANTA_FIELD_STRESS:
    return 9;
  case PANTA_FIELD_VELOCITY:
  case PANTA_FIELD_J:
  case PANTA_FIELD_VORTICITY:
  case PANTA_FIELD_HEAT_FLUX:
  case PANTA_FIELD_DISPLACEMENT:
    return 3;
  default:
    return 1;
  }
}

/* Written as an offset from the first cell, so that a uniform value stays exact. */
static void average(const cell_states *cells, int first, int width, double *mean) {
  for (int k = 0; k < width; k++) {
    double offset = 0;
    for (int a = 1; a < cells->count; a++)
      offset += cells->of[a][first + k] - cells->of[0][first + k];
    mean[k] = cells->of[0][first + k] + offset / cells->count;
  }
}

/* curl u = sum_a n_a x u_a / |K|, from the Crouzeix-Raviart gradient. */
static void find_vorticity(const cell_states *cells, const panta_simplex *simplex, double *curl) {
  for (int i = 0; i < 3; i++) {
    const int j = (i + 1) % 3, k = (i + 2) % 3;
    curl[i] = 0;
    for (int a = 0; a < cells->count; a++) {
      const double *u = cells->of[a] + PANTA_VELOCITY, *n = simplex->normal[a];
      curl[i] += (n[j] * u[k] - n[k] * u[j]) / simplex->volume;
    }
  }
}

/* Cell by cell: a mean of differently rotated A would show a strain that no cell has. */
static panta_derived mean_fluxes(const panta_solver *solver, const cell_states *cells) {
  panta_derived mean = {0};
  for (int a = 0; a < cells->count; a++) {
    const panta_derived derived = panta_solver_derive_at(solver, cells->index[a], cells->of[a]);
    for (int i = 0; i < 3; i++) {
      mean.heat_flux[i] += derived.heat_flux[i] / cells->count;
      for (int j = 0; j < 3; j++)
        mean.stress[i][j] += derived.stress[i][j] / cells->count;
    }
  }
  return mean;
}

static double von_mises(const panta_derived *derived) {
  double sum = 0;
  for (int i = 0; i < 3; i++) {
    const int j = (i + 1) % 3;
    const double normal = derived->stress[i][i] - derived->stress[j][j];
    sum += 0.5 * normal * normal + 3 * derived->stress[i][j] * derived->stress[i][j];
  }
  return sqrt(sum);
}

static bool is_flux(panta_output_field field) {
  return field == PANTA_FIELD_STRESS || field == PANTA_FIELD_VON_MISES ||
         field == PANTA_FIELD_HEAT_FLUX;
}

static void find_flux_field(const panta_solver *solver, const cell_states *cells,
                            panta_output_field field, double *value) {
  const panta_derived mean = mean_fluxes(solver, cells);
  if (field == PANTA_FIELD_STRESS)
    memcpy(value, mean.stress, sizeof mean.stress);
  else if (field == PANTA_FIELD_HEAT_FLUX)
    memcpy(value, mean.heat_flux, sizeof mean.heat_flux);
  else
    *value = von_mises(&mean);
}

static double mean_pressure(const panta_solution *solution, panta_index element) {
  const double share = 1.0 / (solution->mesh->dim + 1);
  return panta_sample_pressure(solution,
                               &(panta_location){element, {share, share, share, share}, 0});
}

static double find_mach_number(const panta_solution *solution, panta_index element,
                               const cell_states *cells) {
  double mean[PANTA_STATE_WIDTH] = {[PANTA_A] = 1, [PANTA_A + 4] = 1, [PANTA_A + 8] = 1};
  average(cells, 0, PANTA_A, mean);
  mean[PANTA_P] = mean_pressure(solution, element);
  const double *u = mean + PANTA_VELOCITY;
  return sqrt(panta_space_dot(u, u)) / panta_solver_derive(solution->solver, mean).sound_speed;
}

static void find_from_states(const panta_solution *solution, panta_index element,
                             panta_output_field field, double *value) {
  const panta_mesh *mesh = solution->mesh;
  const bool needs_all = field == PANTA_FIELD_A || field == PANTA_FIELD_J || is_flux(field);
  cell_states cells;
  cells.count = mesh->dim == 2 ? 3 : 4;
  for (int a = 0; a < cells.count; a++) {
    cells.index[a] = mesh->element_cell[a][element];
    panta_solution_cell(solution, cells.index[a], needs_all ? PANTA_T : PANTA_A, cells.of[a]);
  }

  switch (field) {
  case PANTA_FIELD_MACH:
    *value = find_mach_number(solution, element, &cells);
    break;
  case PANTA_FIELD_VORTICITY: {
    const panta_simplex simplex = panta_element_simplex(mesh, element);
    find_vorticity(&cells, &simplex, value);
    break;
  }
  default:
    if (is_flux(field))
      find_flux_field(solution->solver, &cells, field, value);
    else
      average(&cells, field == PANTA_FIELD_A ? PANTA_A : PANTA_J, panta_output_field_width(field),
              value);
  }
}

/* The mean of values, or of values over weights, as average() takes it. */
static inline double mean_of_cells(const panta_mesh *mesh, panta_index element,
                                   const double *values, const double *weights) {
  double first = 0, offset = 0;
  for (int a = 0; a <= mesh->dim; a++) {
    const panta_index cell = mesh->element_cell[a][element];
    const double value = weights ? values[cell] / weights[cell] : values[cell];
    first = a == 0 ? value : first;
    offset += value - first;
  }
  return first + offset / (mesh->dim + 1);
}

static void find_temperatures(const panta_solution *solution, panta_index first, panta_index count,
                              double *values) {
  for (panta_index done = 0; done < count; done += PANTA_MOST_TEMPERATURES) {
    double rho[PANTA_MOST_TEMPERATURES], p[PANTA_MOST_TEMPERATURES];
    int n = 0;
    for (; n < PANTA_MOST_TEMPERATURES && done + n < count; n++) {
      rho[n] = mean_of_cells(solution->mesh, first + done + n, solution->rho, NULL);
      p[n] = mean_pressure(solution, first + done + n);
    }
    panta_solution_temperatures(solution, n, rho, p, values + done);
  }
}

static double mean_scalar(const panta_solution *solution, panta_index element, int scalar) {
  cell_states cells;
  cells.count = solution->mesh->dim == 2 ? 3 : 4;
  for (int a = 0; a < cells.count; a++)
    cells.of[a][0] = panta_solver_cell_scalar(solution->solver,
                                              solution->mesh->element_cell[a][element], scalar);
  double mean = 0;
  average(&cells, 0, 1, &mean);
  return mean;
}

/* The fields that every frame has by default need no whole states, which cost ten times more. */
void panta_elements_field(const panta_solution *solution, panta_index first, panta_index count,
                          panta_output_field field, double *values) {
  if (field == PANTA_FIELD_T) {
    find_temperatures(solution, first, count, values);
    return;
  }
  const panta_mesh *mesh = solution->mesh;
  const int width = panta_output_field_width(field);
  for (panta_index element = first; element < first + count; element++, values += width)
    if (field == PANTA_FIELD_RHO)
      *values = mean_of_cells(mesh, element, solution->rho, NULL);
    else if (field == PANTA_FIELD_PLASTIC_STRAIN)
      *values = mean_of_cells(mesh, element, panta_solver_plastic_strains(solution->solver), NULL);
    else if (field == PANTA_FIELD_P)
      *values = mean_pressure(solution, element);
    else if (field == PANTA_FIELD_VELOCITY)
      for (int k = 0; k < 3; k++)
        values[k] =
            k < mesh->dim ? mean_of_cells(mesh, element, solution->momentum[k], solution->rho) : 0;
    else if (field >= PANTA_FIELD_COUNT)
      *values = mean_scalar(solution, element, (int)field - PANTA_FIELD_COUNT);
    else
      find_from_states(solution, element, field, values);
}
