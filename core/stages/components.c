#include "stages/components.h"

#include <string.h>

/* A component's sums: the energy that it gains, its right-hand side, its capacity, and the number
 * of its Dirichlet vertices. */
enum { GAIN, RHS, CAPACITY, FIXED, BALANCE_SIZE };

panta_status panta_declare_components(panta_solver *solver, panta_error *error) {
  PANTA_TRY(panta_components_find(solver->mesh, &solver->pool, &solver->components, error));
  const size_t count = solver->components.count;
  PANTA_DECLARE(solver, "component_sums", RUN, DERIVED, &solver->component_sums,
                .length = 2 * count);
  if (count > 1) {
    PANTA_DECLARE(solver, "component_balance", RUN, DERIVED, &solver->component_balance,
                  .length = BALANCE_SIZE * count);
    PANTA_DECLARE(solver, "element_rhs", VERTICES, SCRATCH, &solver->element_rhs,
                  .phases = PANTA_IN_PRESSURE);
  }
  return panta_ranks_check_pool(&solver->pool, "the mesh's components", error);
}

double (*panta_component_sums(const panta_solver *solver))[2] {
  return memset(solver->component_sums, 0, 2 * sizeof(double) * solver->components.count);
}

static double *balance_at(const panta_solver *solver, panta_index vertex) {
  return &solver->component_balance[BALANCE_SIZE * solver->components.of_vertex[vertex]];
}

void panta_components_begin_pass(panta_solver *solver) {
  const size_t bytes = solver->mesh->owned.vertices * sizeof(double);
  memcpy(solver->element_rhs, solver->equation.rhs, bytes);
  memset(solver->equation.rhs, 0, bytes);
}

void panta_components_remove_means(panta_solver *solver) {
  const panta_step *step = &solver->step;
  const panta_pressure_equation *equation = &solver->equation;
  const int count = BALANCE_SIZE * solver->components.count, energy = step->layout.energy;
  memset(solver->component_balance, 0, count * sizeof(double));
  for (panta_index c = 0; c < solver->mesh->owned.cells; c++)
    balance_at(solver, step->cell_vertex[0][c])[GAIN] +=
        step->after.cell_volume[c] * (solver->star.cell[energy][c] - solver->next.cell[energy][c]);
  for (panta_index v = 0; v < solver->mesh->owned.vertices; v++) {
    double *balance = balance_at(solver, v);
    balance[GAIN] += equation->rhs[v];
    equation->rhs[v] += solver->element_rhs[v];
    balance[RHS] += equation->rhs[v] - equation->capacity[v] * equation->dp[v];
    balance[CAPACITY] += equation->capacity[v];
    balance[FIXED] += 1 - solver->is_free[v];
  }
  panta_ranks_sum(solver->component_balance, count);
  for (panta_index v = 0; v < solver->mesh->owned.vertices; v++) {
    const double *balance = balance_at(solver, v);
    if (balance[FIXED] == 0)
      equation->rhs[v] -= balance[RHS] / balance[CAPACITY] * equation->capacity[v];
  }
}

void panta_components_add_means(panta_solver *solver) {
  const panta_pressure_equation *equation = &solver->equation;
  const panta_index *component = solver->components.of_vertex;
  double(*taken_up)[2] = panta_component_sums(solver);
  for (panta_index v = 0; v < solver->mesh->owned.vertices; v++)
    taken_up[component[v]][0] += equation->capacity[v] * equation->dp[v];
  panta_ranks_sum(solver->component_sums, 2 * solver->components.count);
  for (panta_index v = 0; v < solver->mesh->vertices; v++) {
    const double *balance = balance_at(solver, v);
    if (balance[FIXED] == 0)
      equation->dp[v] += (balance[GAIN] - taken_up[component[v]][0]) / balance[CAPACITY];
  }
}
