/* Plastic flow in the explicit scheme. The shear energy that it takes from A stays in the total,
 * so the pressure stage finds it as heat. */
#include "stages/yielding.h"

panta_plasticity panta_plasticity_of(const panta_solver *solver, double dt) {
  const panta_instance *rheology = &solver->problem->rheology;
  return (panta_plasticity){&rheology->is->rheology, rheology->self, solver->step.material.cs, dt};
}

static mat3 load_strain(const panta_layout *layout, double *const *cell, panta_index c) {
  mat3 A = {0};
  for (int v = layout->A; v < (layout->J ? layout->J : layout->advected); v++) {
    const int n = layout->variable[v].component - PANTA_A;
    A.row[n / 3].at[n % 3] = cell[v][c];
  }
  return mat_shift(A, -1);
}

void panta_store_strain(const panta_layout *layout, double *const *cell, panta_index c, mat3 a) {
  const mat3 A = mat_shift(a, 1);
  for (int v = layout->A; v < (layout->J ? layout->J : layout->advected); v++) {
    const int n = layout->variable[v].component - PANTA_A;
    cell[v][c] = A.row[n / 3].at[n % 3];
  }
}

static void yield_cells(const void *context, panta_index begin, panta_index end,
                        panta_tally *tally) {
  const panta_solver *solver = context;
  const panta_layout *layout = &solver->step.layout;
  const panta_plasticity model = panta_plasticity_of(solver, solver->step.dt);
  double *const *cell = solver->star.cell;
  (void)tally;
  for (panta_index first = begin; first < end; first += PANTA_PLASTIC_CHUNK) {
    const int count = end - first < PANTA_PLASTIC_CHUNK ? end - first : PANTA_PLASTIC_CHUNK;
    panta_plastic_point points[PANTA_PLASTIC_CHUNK];
    for (panta_index i = 0, c = first; i < count; i++, c++)
      points[i] = (panta_plastic_point){.rho = cell[0][c],
                                        .T = solver->primitive.T[c],
                                        .T_by_heat = solver->primitive.T_by_heat[c],
                                        .plastic_strain = fmax(0, cell[layout->plastic_strain][c]),
                                        .a = load_strain(layout, cell, c)};
    panta_return_to_yield(&model, count, points);
    for (panta_index i = 0, c = first; i < count; i++, c++) {
      const panta_plastic_point *point = &points[i];
      panta_store_strain(layout, cell, c,
                         point->flow.kept < 1 ? point->a : panta_unrotated(point->a));
      cell[layout->plastic_strain][c] = point->plastic_strain + point->flow.increment;
      cell[layout->flow_stress][c] = point->flow.stress;
    }
  }
}

void panta_stage_yield(const panta_solver *solver) {
  panta_over_ranges(solver->mesh->owned.cells, yield_cells, solver);
}

const double *panta_solver_plastic_strains(const panta_solver *solver) {
  return solver->now.cell[solver->step.layout.plastic_strain];
}
