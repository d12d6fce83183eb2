#include "stages/components.h"

#include <string.h>

/* A component's balance: the energy that it gains, its right-hand side, its capacity, the number of
 * its Dirichlet vertices, and the energy that dp takes up. */
enum { GAIN, RHS, CAPACITY, FIXED, TAKEN, BALANCE_SIZE };

panta_status panta_declare_components(panta_solver *solver, panta_error *error) {
  PANTA_TRY(panta_components_find(solver->mesh, &solver->pool, &solver->components, error));
  const size_t count = solver->components.count;
  PANTA_DECLARE(solver, "component_sums", RUN, DERIVED, &solver->component_sums,
                .length = 2 * count);
  PANTA_DECLARE(solver, "component_balance", RUN, DERIVED, &solver->component_balance,
                .length = BALANCE_SIZE * count);
  if (count > 1)
    PANTA_DECLARE(solver, "element_rhs", VERTICES, SCRATCH, &solver->element_rhs,
                  .phases = PANTA_IN_PRESSURE);
  return panta_ranks_check_pool(&solver->pool, "the mesh's components", error);
}

double (*panta_component_sums(const panta_solver *solver))[2] {
  return memset(solver->component_sums, 0, 2 * sizeof(double) * solver->components.count);
}

static double *balance_at(const panta_solver *solver, panta_index vertex) {
  return &solver->component_balance[BALANCE_SIZE * solver->components.of_vertex[vertex]];
}

static bool is_connected(const panta_solver *solver) {
  return solver->components.count == 1;
}

void panta_components_begin_pass(panta_solver *solver) {
  if (is_connected(solver))
    return;
  const size_t bytes = solver->mesh->owned.vertices * sizeof(double);
  memcpy(solver->element_rhs, solver->equation.rhs, bytes);
  memset(solver->equation.rhs, 0, bytes);
}

/* Also joins the elements' terms to the right-hand side again. */
static void sum_balances(panta_solver *solver) {
  const panta_step *step = &solver->step;
  const panta_pressure_equation *equation = &solver->equation;
  const int energy = step->layout.energy;
  for (panta_index c = 0; c < solver->mesh->owned.cells; c++)
    balance_at(solver, step->cell_vertex[0][c])[GAIN] +=
        step->after.cell_volume[c] * (solver->star.cell[energy][c] - solver->next.cell[energy][c]);
  for (panta_index v = 0; v < solver->mesh->owned.vertices; v++) {
    double *balance = balance_at(solver, v);
    balance[GAIN] += equation->rhs[v];
    equation->rhs[v] += solver->element_rhs[v];
    balance[RHS] += equation->rhs[v];
    balance[CAPACITY] += equation->capacity[v];
    balance[FIXED] += 1 - solver->is_free[v];
  }
  panta_ranks_sum(solver->component_balance, BALANCE_SIZE * solver->components.count);
}

static void sum_taken_energy(panta_solver *solver, const panta_vertex_job *job) {
  if (is_connected(solver)) {
    solver->component_balance[TAKEN] =
        panta_tally_vertices(solver, solver->kernels->weigh_increment, job).sum[PANTA_SUM_GAIN];
    return;
  }
  double(*sums)[2] = panta_component_sums(solver);
  for (panta_index v = 0; v < solver->mesh->owned.vertices; v++)
    sums[solver->components.of_vertex[v]][0] +=
        solver->equation.capacity[v] * solver->equation.dp[v];
  panta_ranks_sum(*sums, 2 * solver->components.count);
  for (int n = 0; n < solver->components.count; n++)
    solver->component_balance[BALANCE_SIZE * n + TAKEN] = sums[n][0];
}

/* The constant dp that takes up what is left of one of the balance's energies. */
static double mean_dp(const double *balance, int energy) {
  return balance[FIXED] > 0 ? 0 : (balance[energy] - balance[TAKEN]) / balance[CAPACITY];
}

static bool has_no_free_mean(const panta_solver *solver) {
  return is_connected(solver) && solver->has_fixed_pressure;
}

void panta_components_remove_means(panta_solver *solver, const panta_tally *sums,
                                   panta_vertex_job *job) {
  if (has_no_free_mean(solver))
    return;
  double *whole = memset(solver->component_balance, 0,
                         BALANCE_SIZE * sizeof(double) * solver->components.count);
  if (is_connected(solver)) {
    whole[GAIN] = sums->sum[PANTA_SUM_GAIN];
    whole[RHS] = sums->sum[PANTA_SUM_RHS];
    whole[CAPACITY] = sums->sum[PANTA_SUM_CAPACITY];
  } else {
    sum_balances(solver);
  }
  if (!solver->pressure.system.starts_at_zero)
    sum_taken_energy(solver, job);
  if (is_connected(solver)) {
    job->in.mean_dp = mean_dp(whole, RHS);
    panta_over_owned_vertices(solver, solver->kernels->remove_mean, job);
    return;
  }
  for (panta_index v = 0; v < solver->mesh->owned.vertices; v++)
    solver->equation.rhs[v] -= mean_dp(balance_at(solver, v), RHS) * solver->equation.capacity[v];
}

void panta_components_add_means(panta_solver *solver, panta_vertex_job *job) {
  if (has_no_free_mean(solver))
    return;
  sum_taken_energy(solver, job);
  if (is_connected(solver)) {
    job->in.mean_dp = mean_dp(solver->component_balance, GAIN);
    return;
  }
  for (panta_index v = 0; v < solver->mesh->vertices; v++)
    solver->equation.dp[v] += mean_dp(balance_at(solver, v), GAIN);
}
