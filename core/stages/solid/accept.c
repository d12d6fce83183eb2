/* Between the trial state and the present one. */
#include "base/log.h"
#include "stages/solid/body.h"
#include "stages/sources/sources.h"

#include <string.h>

static panta_status try_now(panta_solid *solid, panta_error *error) {
  panta_solid_stage *stage = &solid->stage;
  stage->time = solid->solver->progress.time;
  stage->elapsed = stage->held_back = 0;
  stage->tau = INFINITY;
  memset(solid->x, 0, (size_t)panta_solid_unknowns(solid) * sizeof *solid->x);
  PANTA_TRY(panta_solid_move_walls(solid, error));
  panta_solid_try(solid, solid->x);
  panta_solid_place_vertices(solid);
  return PANTA_OK;
}

void panta_solid_put_back(panta_solid *solid) {
  panta_error none; /* this state has been measured before */
  if (try_now(solid, &none) == PANTA_OK)
    panta_measure_mesh(solid->solver, &none);
}

panta_status panta_solid_stand_still(panta_solid *solid, panta_error *error) {
  PANTA_TRY(try_now(solid, error));
  PANTA_TRY(panta_solid_load_surfaces(solid, error));
  PANTA_TRY(panta_solid_place_sources(solid, error));
  panta_solid_begin_pressure(solid);
  panta_solid_residual(solid, solid->x, solid->residual);
  return PANTA_OK;
}

/* Relaxation keeps det A, and its stages do so only to their order. */
static void relax_elements(const void *context, panta_index begin, panta_index end,
                           panta_tally *tally) {
  const panta_solid *solid = context;
  (void)tally;
  for (panta_index e = begin; e < end; e++) {
    const panta_strained_element *strained = &solid->strained_element[e];
    const mat3 relaxed = mat_product(mat_shift(strained->a, 1), mat_shift(strained->H, 1));
    const double drift =
        mat_determinant(relaxed) / mat_determinant(panta_stored_distortion(solid, e));
    panta_tensor_store(solid->distortion, e, mat_times(1 / cbrt(drift), relaxed));
  }
}

static void commit(panta_solid *solid) {
  const panta_mesh *mesh = solid->mesh;
  const panta_solid_state *now = &solid->now, *trial = &solid->trial;
  const size_t cells = mesh->cells * sizeof(double), vertices = mesh->vertices * sizeof(double);
  for (int k = 0; k < solid->dim; k++) {
    memcpy(now->displacement[k], trial->displacement[k], cells);
    memcpy(now->velocity[k], trial->velocity[k], cells);
    memcpy(now->acceleration[k], trial->acceleration[k], cells);
    memcpy(now->load[k], trial->load[k], cells);
  }
  memcpy(now->p, trial->p, vertices);
  memcpy(now->expansion, trial->expansion, vertices);
  memcpy(now->heating, trial->heating, vertices);
  for (panta_index f = 0; f < mesh->boundary_faces; f++)
    for (int j = 0; j < solid->dim; j++)
      vec_store(solid->wall[j], f, solid->boundary[f].wall[j]);
  if (!solid->is_inelastic)
    return;
  if (solid->yields)
    panta_solid_keep_flow(solid);
  panta_over_ranges(mesh->elements, relax_elements, solid);
  panta_solid_relax_jumps(solid);
}

static void warn_of_distance(panta_solid *solid, double distance) {
  const double strain =
      sqrt(2 * solid->strain_energy / solid->mass) / solid->solver->step.material.cs;
  const double share =
      solid->solver->step.moves ? PANTA_WALL_GAP * strain : 2 * PANTA_SMALL_DISPLACEMENT;
  if (distance <= share * solid->length || solid->has_warned)
    return;
  solid->has_warned = true;
  if (solid->solver->step.moves)
    panta_warning("at t = %g the solid slides along a curved slip wall. The implicit scheme keeps "
                  "it on each face's own plane, which strains it falsely; set scheme.waves = "
                  "\"explicit\" if it must slide so far",
                  solid->stage.time);
  else
    panta_warning("at t = %g the solid has moved by %g%% of its size, but the mesh is fixed, so "
                  "the results show it where it started; add motion = \"lagrangian\"",
                  solid->stage.time, 200 * PANTA_SMALL_DISPLACEMENT);
}

panta_status panta_solid_accept(panta_solid *solid, panta_error *error) {
  panta_solver *solver = solid->solver;
  const double distance = panta_solid_place_vertices(solid);
  if (solver->step.moves)
    PANTA_TRY(panta_measure_mesh(solver, error));
  const double supplied = panta_solid_supplied_energy(solid);
  commit(solid);
  panta_solid_close_balance(solid, supplied);
  warn_of_distance(solid, distance);
  panta_solid_publish(solid);
  solver->progress.time = solver->end_time;
  if (solver->sources)
    solver->sources->time = NAN; /* the mesh has moved since */
  const panta_status status = panta_recover_anew(solver, error);
  solver->is_past_retry |= status != PANTA_OK;
  return status;
}
