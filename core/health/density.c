#include "health/density.h"

#include "base/ranges.h"
#include "base/ranks.h"
#include "model/tuning.h"
#include "stages/place.h"

enum { SLICES = 64 };

static void share_envelope(panta_density_watch *watch, const panta_envelope *own) {
  panta_pool pool = {0};
  panta_parcels all = {0};
  panta_error ignored;
  if (panta_ranks_gather(own, sizeof *own, &pool, &all, &ignored) == PANTA_OK && panta_is_root())
    for (int rank = 0; rank < panta_rank_count(); rank++)
      panta_envelope_merge(&watch->known, (const panta_envelope *)(void *)all.bytes + rank);
  panta_ranks_broadcast(&watch->known, sizeof watch->known, 0);
  panta_pool_free(&pool);
}

/* Returns whether heat flows in the slice. */
static bool admit_slice(const panta_density_watch *watch, int slice, panta_envelope *envelope) {
  const int64_t cells = watch->mesh->owned.cells;
  double state[PANTA_STATE_WIDTH], rho = 0, p = 0;
  bool has_impulse = false;
  for (int64_t c = cells * slice / SLICES; c < cells * (slice + 1) / SLICES; c++) {
    panta_solver_cell_state(watch->solver, (panta_index)c, state);
    has_impulse |= state[PANTA_J] != 0 || state[PANTA_J + 1] != 0 || state[PANTA_J + 2] != 0;
    if (state[PANTA_RHO] != rho || state[PANTA_P] != p)
      panta_envelope_admit(envelope, watch->problem, state[PANTA_RHO], state[PANTA_P]);
    rho = state[PANTA_RHO], p = state[PANTA_P];
  }
  return has_impulse && watch->problem->material.ch > 0;
}

void panta_density_watch_admit_state(panta_density_watch *watch) {
  if (watch->is_heated)
    return;
  panta_envelope slices[SLICES] = {0};
  bool heat_flows = false;
#pragma omp parallel for schedule(static) reduction(|| : heat_flows)
  for (int slice = 0; slice < SLICES; slice++)
    heat_flows = admit_slice(watch, slice, &slices[slice]) || heat_flows;
  for (int slice = 1; slice < SLICES; slice++)
    panta_envelope_merge(&slices[0], &slices[slice]);
  share_envelope(watch, &slices[0]);
  watch->is_heated = panta_ranks_any(heat_flows);
  watch->least_p = watch->known.least_p;
  watch->most_p = watch->known.most_p;
  watch->known_until = panta_solver_progress(watch->solver)->time;
  panta_density_watch_note_step(watch);
}

void panta_density_watch_create(const panta_problem *problem, const panta_mesh *mesh,
                                panta_solver *solver, panta_density_watch *watch) {
  *watch = (panta_density_watch){.problem = problem,
                                 .mesh = mesh,
                                 .solver = solver,
                                 .is_heated = problem->source_count > 0 || problem->has_conduction};
  for (int n = 0; problem->material.ch > 0 && n < problem->boundary_count; n++) {
    const panta_instance *condition = &problem->boundaries[n].condition;
    watch->is_heated |= condition->is->bc.rule(condition->self).fixed_temperature;
  }
  for (int n = 0; n < problem->boundary_count; n++)
    watch->is_heated |= problem->boundaries[n].has_heat_flux;
  panta_density_watch_admit_state(watch);
}

void panta_density_watch_note_step(panta_density_watch *watch) {
  const double speed = panta_solver_outlook(watch->solver).max_speed;
  watch->speed = fmax(watch->speed, speed);
  watch->speed_squares += speed * speed;
}

/* The energy per mass that the flow, its sound, its strain and its differences in pressure could
 * turn into heat, or that their errors could take from it. */
static double mechanical_energy(const panta_density_watch *watch, const panta_isentrope *bound,
                                double rho, double p) {
  const panta_envelope *known = &watch->known;
  const double u = watch->speed, c = sqrt(bound->modulus / bound->rho);
  const double cs = watch->problem->material.cs;
  return 2 * (u * (u + c) + cs * cs + (known->most_p - known->least_p) / known->least_rho +
              fabs(p - bound->p) / rho);
}

typedef struct verdict {
  double rho, p, explained_rho;
  double excess; /* above 1 where both the error in rho and the heat for it are beyond bounds */
} verdict;

static verdict judge_cell(const panta_density_watch *watch, panta_index cell) {
  double state[PANTA_STATE_WIDTH];
  panta_solver_cell_state(watch->solver, cell, state);
  const double rho = state[PANTA_RHO], p = state[PANTA_P];
  const panta_envelope *known = &watch->known;
  const panta_isentrope own = panta_isentrope_through(watch->problem, rho, p);
  const double most = rho / panta_isentrope_ratio(&own, &known->densest);
  const double least = rho / panta_isentrope_ratio(&own, &known->lightest);
  if (!(rho > most || rho < least))
    return (verdict){rho, p, rho, 0};

  const double bound = rho > most ? most : least;
  /* A heat wave doubles where it reflects. */
  const double overshoot = watch->problem->material.ch > 0 ? 1 : PANTA_HEALTH_OVERSHOOT;
  const double allowed_error = PANTA_HEALTH_LEAST_ERROR * bound + overshoot * fabs(most - least);
  const double allowed_heat = rho > most
                                  ? mechanical_energy(watch, &known->densest, rho, p)
                                  : mechanical_energy(watch, &known->lightest, bound, p) +
                                        PANTA_HEALTH_DISSIPATION_PER_STEP * watch->speed_squares;
  const double heat = own.enthalpy * fabs(1 / rho - 1 / bound);
  return (verdict){rho, p, bound, fmin(fabs(rho - bound) / allowed_error, heat / allowed_heat)};
}

enum { EXCESS, RISE, FALL };

static void judge_cells(const void *context, panta_index begin, panta_index end,
                        panta_tally *tally) {
  const panta_density_watch *watch = context;
  for (panta_index c = begin; c < end; c++) {
    const verdict found = judge_cell(watch, c);
    tally->max[EXCESS] = panta_max(found.excess, tally->max[EXCESS]);
    tally->max[RISE] = panta_max(found.p - watch->most_p, tally->max[RISE]);
    tally->max[FALL] = panta_max(watch->least_p - found.p, tally->max[FALL]);
  }
}

static double largest_excess(panta_density_watch *watch) {
  const panta_tally tally = panta_over_domain(watch->mesh->owned.cells, judge_cells, watch);
  watch->most_p += tally.max[RISE];
  watch->least_p -= tally.max[FALL];
  return tally.max[EXCESS];
}

static const char *boundary_beside(const panta_density_watch *watch, panta_index cell) {
  const panta_mesh *mesh = watch->mesh;
  const panta_problem *problem = watch->problem;
  for (int n = 0; n < problem->boundary_count; n++)
    for (panta_index i = 0; i < problem->boundaries[n].count; i++)
      if (mesh->boundary_cell[problem->boundaries[n].faces[i]] == cell)
        return problem->boundaries[n].name;
  return NULL;
}

static void describe(const panta_density_watch *watch, panta_index cell, panta_error *finding) {
  const verdict found = judge_cell(watch, cell);
  const char *boundary = boundary_beside(watch, cell);
  double node[3];
  panta_cell_node(watch->mesh, cell, node);
  panta_error_set(finding,
                  "the density is %.4g at %s%s%s%s, which pressure and heat do not explain: at "
                  "p = %.4g, nothing that was there at the start or has entered is %s than %.4g. "
                  "The result is likely wrong; %s",
                  found.rho, panta_place_point(watch->mesh->dim, node).text,
                  boundary ? ", on boundary '" : "", boundary ? boundary : "", boundary ? "'" : "",
                  found.p, found.rho > found.explained_rho ? "denser" : "lighter",
                  found.explained_rho,
                  boundary ? "check that this condition suits the flow there"
                           : "check the conditions upstream, or try a smaller time.cfl");
}

bool panta_density_is_unexplained(panta_density_watch *watch, panta_error *finding) {
  if (watch->is_heated || largest_excess(watch) <= 1)
    return false;
  /* Only now is it worth asking what has entered. */
  panta_envelope entered = {0};
  panta_admit_entered_states(watch, &entered);
  share_envelope(watch, &entered);
  watch->known_until = panta_solver_progress(watch->solver)->time;
  const double worst = largest_excess(watch);
  if (worst <= 1)
    return false;
  const panta_index cells = watch->mesh->owned.cells;
  panta_index cell = 0;
  while (cell < cells && !(judge_cell(watch, cell).excess >= worst * (1 - 1e-9)))
    cell++;
  if (cell < cells)
    describe(watch, cell, finding);
  return panta_ranks_agree(cell < cells ? PANTA_FAILED : PANTA_OK, finding) != PANTA_OK;
}
