/* Local steps conserve the totals of their own volumes, not the true ones. A closed domain's steady
 * state depends on those, so each step restores them by a uniform change. */
#include "kernels/thermodynamics.h"
#include "stages/steady/steady.h"

/* The energy counts from that of the reference state, and has gravity's potential in it. */
typedef struct totals {
  double mass, cell_energy, vertex_energy;
} totals;

typedef struct state_job {
  const panta_step *step;
  const panta_state *state;
} state_job;

static void add_cells(const void *context, panta_index begin, panta_index end, panta_tally *tally) {
  const state_job *job = context;
  const panta_step *step = job->step;
  const double *volume = step->after.cell_volume, *rho = job->state->cell[0],
               *energy = job->state->cell[step->layout.energy];
  double mass = 0, sum = 0;
#pragma omp simd reduction(+ : mass, sum)
  for (panta_index c = begin; c < end; c++) {
    mass += volume[c] * rho[c];
    sum += volume[c] * energy[c];
  }
  for (panta_index c = begin; step->potential.exists && c < end; c++)
    sum += volume[c] * rho[c] * step->potential.at_cells[c];
  *tally = (panta_tally){.sum = {mass, sum}};
}

static void add_vertices(const void *context, panta_index begin, panta_index end,
                         panta_tally *tally) {
  const state_job *job = context;
  for (panta_index v = begin; v < end; v++)
    tally->sum[0] += job->step->after.vertex_mass[v] * job->state->e[v];
}

static totals totals_of(const panta_solver *solver, const panta_state *state) {
  const state_job job = {&solver->step, state};
  const panta_tally cells = panta_over_domain(solver->mesh->owned.cells, add_cells, &job);
  return (totals){cells.sum[0], cells.sum[1],
                  panta_tally_vertices(solver, add_vertices, &job).sum[0]};
}

void panta_totals_note(panta_solver *solver) {
  const totals now = totals_of(solver, &solver->now);
  solver->search->memory.mass = now.mass;
  solver->search->memory.energy = now.cell_energy + now.vertex_energy;
}

/* Without conduction nothing carries off the heat of friction, and the density of a slow flow would
 * wander for ever. It is drawn to the isentrope of the mean state, at a constant velocity. */
static void level_entropy(const panta_solver *solver) {
  const panta_step *step = &solver->step;
  double *const *cell = solver->next.cell;
  const double mean_rho = solver->search->memory.mass / solver->cells.sum[PANTA_SUM_VOLUME];
  for (panta_index c = 0; c < solver->mesh->near.cells; c++) {
    const double rise = panta_face_mean(step, solver->next.p, c) - solver->search->memory.mean_p;
    const double growth = PANTA_LEVELLED_ENTROPY *
                          (mean_rho / cell[0][c] - 1 + rise / solver->primitive.bulk_modulus[c]);
    if (!step->thermodynamics.is_linear)
      cell[step->layout.energy][c] += growth * cell[0][c] * solver->primitive.energy_by_rho[c];
    for (int v = 0; v < step->layout.energy; v++)
      cell[v][c] += growth * cell[v][c];
  }
}

/* Walls that hold the temperature settle the energy themselves, and the material is compressed at
 * a constant T. Nor is the energy restored while work heats a fast flow. */
void panta_totals_restore(panta_solver *solver) {
  const panta_step *step = &solver->step;
  panta_search_memory *memory = &solver->search->memory;
  solver->search->exchange = panta_survey_exchange(solver);
  const panta_exchange *exchange = &solver->search->exchange;
  const panta_state *next = &solver->next;
  if (!exchange->conducts_heat && panta_only_friction_heats(solver))
    level_entropy(solver);
  const totals found = totals_of(solver, next);
  const double volume = solver->cells.sum[PANTA_SUM_VOLUME], rho = found.mass / volume;
  const double growth = (memory->mass - found.mass) / found.mass, p = memory->mean_p;
  const double energy = found.vertex_energy + (1 + growth) * found.cell_energy;
  panta_eos_values E1, T;
  panta_eos_energy(&step->thermodynamics, 1, &rho, &p, &E1);
  panta_eos_temperature(&step->thermodynamics, 1, &rho, &p, &T);
  double dp = -T.by_rho[0] / T.by_p[0] * rho * growth;
  double de = E1.by_p[0] * dp + E1.by_rho[0] * rho * growth;
  if (!exchange->heats_at_walls && (!exchange->does_work || panta_only_friction_heats(solver))) {
    de = (memory->energy - energy) / volume;
    dp = (de - E1.by_rho[0] * rho * growth) / E1.by_p[0];
  } else {
    memory->energy = energy + de * volume;
  }
  for (int v = 0; v <= step->layout.energy; v++)
#pragma omp parallel for simd schedule(static)
    for (panta_index c = 0; c < solver->mesh->near.cells; c++)
      next->cell[v][c] += growth * next->cell[v][c];
  for (panta_index v = 0; v < solver->mesh->vertices; v++) {
    const double old = next->p[v];
    next->p[v] += dp;
    if (next->p_remainder)
      next->p_remainder[v] += (old - next->p[v]) + dp;
    next->e[v] += de;
  }
}
