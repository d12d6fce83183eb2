/* Local steps. Each cell advances by pace * dt, which is as long as its own speeds allow. That is
 * the same scheme for cells of the volume |C| / pace, so the stages are lent those volumes. Fluxes
 * stay conservative, and a state that they leave alone is steady. */
#include "stages/diffusion/diffusion.h"
#include "stages/steady/steady.h"

#include <string.h>

void panta_local_steps_declare(panta_solver *solver) {
  panta_local_steps *local = &solver->search->local;
  solver->step.unpaced = solver->step.after;
  PANTA_DECLARE(solver, "local_rate", VERTICES, STORED, &local->rate, .is_optional = true);
  PANTA_DECLARE(solver, "wanted_rate", VERTICES, DERIVED, &local->wanted);
  PANTA_DECLARE(solver, "spread_rate", VERTICES, DERIVED, &local->spread);
  PANTA_DECLARE(solver, "flow_rate", CELLS, DERIVED, &solver->primitive.flow_rate);
  PANTA_DECLARE(solver, "own_rate", CELLS, DERIVED, &local->own);
  PANTA_DECLARE(solver, "pace", CELLS, DERIVED, &local->pace);
  PANTA_DECLARE(solver, "paced_volume", CELLS, DERIVED, &local->cell_volume);
  PANTA_DECLARE(solver, "paced_mass", VERTICES, DERIVED, &local->vertex_mass);
}

/* 1 / the longest step in which a cell's diffusion stays cheap. Beyond it viscosity needs the solve
 * of creeping flow, and a scalar an implicit one. */
static double diffusive_rate(const panta_solver *solver, panta_index c, bool creeps) {
  const double inverse_size = solver->step.after.inverse_size[c];
  double rate = 0;
  for (int k = 0; k < solver->problem->scalar_count; k++)
    rate =
        panta_max(rate, PANTA_DIFFUSION_RATE / (2.0 * PANTA_DIFFUSION_SUBSTEPS) *
                            solver->problem->scalars[k].diffusivity * inverse_size * inverse_size);
  if (panta_is_viscous(solver) && !creeps)
    rate = panta_max(rate, solver->diffusion->viscosity->system.diagonal[c] /
                               (PANTA_LOCAL_STIFFNESS * solver->now.cell[0][c] *
                                solver->step.after.cell_volume[c]));
  return rate;
}

/* At each vertex, the largest 1 / step of its cells. Where the flow stagnates, a share of its top
 * speed counts. */
static void gather_rates(panta_solver *solver, double *rate) {
  const panta_mesh *mesh = solver->mesh;
  const panta_step *step = &solver->step;
  const double per_cfl = 1 / (PANTA_LOCAL_HEADROOM * solver->problem->limits.cfl);
  const double least_speed = PANTA_LEAST_LOCAL_SPEED * solver->cells.max[PANTA_MAX_SPEED];
  const double least = 1 / panta_longest_local_step(solver);
  const double g = sqrt(panta_dot(step->gravity, step->gravity));
  double *own = solver->search->local.own, most[2] = {least, 0};
  if (panta_is_viscous(solver))
    panta_system_weigh(solver, &solver->diffusion->viscosity->system);
  for (panta_index c = 0; c < mesh->owned.cells; c++) {
    own[c] = per_cfl *
             panta_max(solver->primitive.flow_rate[c], least_speed * step->after.inverse_size[c]);
    own[c] = panta_max(own[c], sqrt(g * step->after.inverse_size[c] / PANTA_LOCAL_FALL));
    if (panta_conducts(solver))
      own[c] = panta_max(own[c], fabs(solver->diffusion->conduction->now.expansion[c]) /
                                     PANTA_MOST_THERMAL_EXPANSION);
    most[0] = panta_max(most[0], own[c]);
    most[1] = panta_max(most[1], diffusive_rate(solver, c, false));
  }
  panta_ranks_max(most, 2);
  const bool creeps = most[1] > PANTA_LOCAL_CREEPING * most[0];
  for (panta_index c = 0; c < mesh->owned.cells; c++)
    own[c] = panta_max(panta_max(own[c], least), diffusive_rate(solver, c, creeps));
  panta_halo_exchange(mesh->halo.near_cells, &own, 1);
  panta_clear(rate, mesh->vertices);
  for (panta_index c = 0; c < mesh->near.cells; c++)
    for (int j = 0; j < mesh->dim; j++)
      rate[step->cell_vertex[j][c]] = panta_max(rate[step->cell_vertex[j][c]], own[c]);
  panta_share_vertices(solver, &rate, 1);
}

/* Lets the step grow from vertex to vertex by a bounded factor. Returns whether any has changed. */
static bool grade_rates(panta_solver *solver, double *rate) {
  const panta_mesh *mesh = solver->mesh;
  double *spread = solver->search->local.spread;
  memcpy(spread, rate, mesh->vertices * sizeof *rate);
  for (panta_index e = 0; e < mesh->near.elements; e++) {
    double most = 0;
    for (int a = 0; a <= mesh->dim; a++)
      most = panta_max(most, spread[mesh->element_vertex[a][e]]);
    for (int a = 0; a <= mesh->dim; a++) {
      const panta_index v = mesh->element_vertex[a][e];
      rate[v] = panta_max(rate[v], most * (1 / PANTA_LOCAL_GROWTH));
    }
  }
  panta_share_vertices(solver, &rate, 1);
  return panta_ranks_any(memcmp(rate, spread, mesh->owned.vertices * sizeof *rate) != 0);
}

void panta_local_steps_derive(panta_solver *solver) {
  const panta_mesh *mesh = solver->mesh;
  panta_local_steps *local = &solver->search->local;
  panta_step *step = &solver->step;
  double most[2] = {0};
  for (panta_index v = 0; v < mesh->owned.vertices; v++) {
    most[0] = panta_max(most[0], local->rate[v]);
    most[1] = panta_max(most[1], 1 / local->rate[v]);
  }
  panta_ranks_max(most, 2);
  const double fastest = most[0];
  local->dt = 1 / fastest;
  local->longest = most[1];
  panta_clear(local->vertex_mass, mesh->vertices);
  for (panta_index c = 0; c < mesh->near.cells; c++) {
    local->pace[c] = fastest / panta_face_mean(step, local->rate, c);
    local->cell_volume[c] = step->after.cell_volume[c] / local->pace[c];
    for (int j = 0; j < mesh->dim; j++)
      local->vertex_mass[step->cell_vertex[j][c]] += local->cell_volume[c] / mesh->dim;
  }
  local->inverse_size = 0;
  for (panta_index c = 0; c < mesh->owned.cells; c++)
    local->inverse_size =
        panta_max(local->inverse_size, sqrt(local->pace[c]) * step->after.inverse_size[c]);
  panta_ranks_max(&local->inverse_size, 1);
  panta_share_vertices(solver, &local->vertex_mass, 1);
  step->pace = local->pace;
  panta_error none; /* the state has been recovered before */
  panta_recover_anew(solver, &none);
}

/* Whether some step could be much longer. */
static bool is_timid(const panta_solver *solver) {
  const panta_local_steps *local = &solver->search->local;
  bool is = false;
  for (panta_index v = 0; v < solver->mesh->owned.vertices; v++)
    is |= local->rate[v] > PANTA_LOCAL_SLACK * local->wanted[v];
  return panta_ranks_any(is);
}

/* Each change of the steps disturbs the state a little, and outdates the kept factors. So they
 * shrink only when they must, and grow only each time that the search has doubled its length. */
double panta_local_steps_plan(panta_solver *solver) {
  panta_local_steps *local = &solver->search->local;
  const int64_t taken = solver->progress.steps - (int64_t)solver->search->memory.local_start;
  const bool is_first = !solver->step.pace, may_grow = taken > 0 && (taken & (taken - 1)) == 0;
  const bool was_retried = taken > 0 && solver->progress.dt < local->dt;
  const bool must_shrink = was_retried || panta_signal_step(solver, &solver->cells) < local->dt ||
                           panta_longest_local_step(solver) < PANTA_LOCAL_HEADROOM * local->longest;
  if (!is_first && !may_grow && !must_shrink)
    return local->dt;
  gather_rates(solver, local->wanted);
  while (grade_rates(solver, local->wanted))
    continue;
  const bool renews = is_first || (may_grow && !was_retried && is_timid(solver));
  if (!renews && !must_shrink)
    return local->dt;
  for (panta_index v = 0; v < solver->mesh->vertices; v++) {
    const double last =
        is_first ? 1 / solver->progress.dt : local->rate[v] * (was_retried ? PANTA_LOCAL_SLACK : 1);
    local->rate[v] = panta_max(local->wanted[v], renews ? last / PANTA_LOCAL_RISE : last);
  }
  panta_local_steps_derive(solver);
  return local->dt;
}

void panta_local_steps_swap_volumes(panta_solver *solver) {
  panta_local_steps *local = &solver->search->local;
  panta_step *step = &solver->step;
  PANTA_SWAP(double *, step->after.cell_volume, local->cell_volume);
  PANTA_SWAP(double *, step->after.vertex_mass, local->vertex_mass);
  step->before = step->after;
}
