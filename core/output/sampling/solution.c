#include "output/sampling/solution.h"

#include <string.h>

panta_solution panta_solution_of(panta_solver *solver, const panta_problem *problem,
                                 const panta_mesh *mesh) {
  static const char *const names[] = {"rho", "momentum_x", "momentum_y", "momentum_z"};
  const double *found[4] = {0};
  int count = 0;
  const panta_record *records = panta_solver_records(solver, &count);
  for (int n = 0; n < count; n++)
    for (int k = 0; k < 4; k++)
      if (strcmp(records[n].name, names[k]) == 0)
        found[k] = records[n].values;
  return (panta_solution){solver,
                          problem,
                          mesh,
                          found[0],
                          {found[1], found[2], found[3]},
                          panta_solver_vertex_pressures(solver)};
}

void panta_solution_complete(panta_solver *solver, const panta_mesh *mesh) {
  double *arrays[PANTA_MOST_HALO_ARRAYS];
  int count = 0, array_count = 0;
  const panta_record *records = panta_solver_records(solver, &count);
  for (int n = 0; n < count; n++) {
    if (records[n].location != PANTA_AT_CELLS)
      continue;
    if (array_count == PANTA_MOST_HALO_ARRAYS) {
      panta_halo_exchange(mesh->halo.far_cells, arrays, array_count);
      array_count = 0;
    }
    arrays[array_count++] = records[n].values;
  }
  panta_halo_exchange(mesh->halo.far_cells, arrays, array_count);
}

void panta_solution_temperatures(const panta_solution *solution, int count, const double *rho,
                                 const double *p, double *T) {
  const panta_instance *eos = &solution->problem->eos;
  double absolute[PANTA_MOST_TEMPERATURES], by_rho[PANTA_MOST_TEMPERATURES],
      by_p[PANTA_MOST_TEMPERATURES];
  if (count < 1)
    return;
  for (int i = 0; i < count; i++)
    absolute[i] = solution->problem->material.p_ref + p[i];
  eos->is->eos.temperature(eos->self, count, rho, absolute, T, by_rho, by_p);
}
