#include "health/health.h"

#include "base/log.h"
#include "base/ranks.h"
#include "health/layers.h"
#include "model/tuning.h"

#include <inttypes.h>

panta_status panta_health_create(const panta_problem *problem, const panta_mesh *mesh,
                                 panta_solver *solver, panta_health *health, panta_error *error) {
  *health = (panta_health){.problem = problem, .mesh = mesh, .solver = solver};
  panta_density_watch_create(problem, mesh, solver, &health->density);
  if (problem->motion.is)
    panta_tangling_watch_create(mesh, &health->pool, &health->tangling);
  return panta_ranks_check_pool(&health->pool, "the mesh's first shape", error);
}

void panta_health_free(panta_health *health) {
  panta_pool_free(&health->pool);
}

void panta_health_begin(panta_health *health, panta_findings *findings) {
  const panta_progress *now = panta_solver_progress(health->solver);
  health->findings = findings;
  health->first_step = now->steps;
  health->next_look = PANTA_HEALTH_FIRST_LOOK;
  health->rejected_steps = now->rejected_steps;
  health->step_at_look = INFINITY;
  if (now->steps > 0)
    panta_density_watch_admit_state(&health->density);
  for (int kind = 0; kind < PANTA_FINDINGS; kind++)
    if (findings->of[kind].message[0])
      panta_warning("%s", findings->of[kind].message);
}

static bool is_sought(const panta_health *health, int kind) {
  return !health->findings->of[kind].message[0];
}

static void tell(const panta_health *health, int kind) {
  const panta_progress *now = panta_solver_progress(health->solver);
  panta_error *finding = &health->findings->of[kind];
  panta_error_prefix(finding, "at t = %g, step %" PRId64 ": ", now->time, now->steps);
  panta_warning("%s", finding->message);
}

static void count_rejections(panta_health *health, const panta_progress *now) {
  health->recent_rejections *= 1 - 1.0 / PANTA_HEALTH_MEMORY_STEPS;
  health->recent_rejections += (double)(now->rejected_steps - health->rejected_steps);
  health->rejected_steps = now->rejected_steps;
  if (health->recent_rejections < PANTA_HEALTH_MOST_RECENT_REJECTIONS ||
      !is_sought(health, PANTA_FOUND_REJECTIONS))
    return;
  panta_error_set(&health->findings->of[PANTA_FOUND_REJECTIONS],
                  "many steps are rejected, %" PRId64 " so far, and the last because %s. A retried "
                  "step is less accurate, and the flow may be unstable; look at that place, or try "
                  "a smaller time.cfl",
                  now->rejected_steps, now->rejection.message);
  tell(health, PANTA_FOUND_REJECTIONS);
}

static void look_at_density(panta_health *health) {
  if (is_sought(health, PANTA_FOUND_DENSITY) &&
      panta_density_is_unexplained(&health->density, &health->findings->of[PANTA_FOUND_DENSITY]))
    tell(health, PANTA_FOUND_DENSITY);
}

static void look_at_mesh(panta_health *health) {
  if (health->tangling.mesh && is_sought(health, PANTA_FOUND_TANGLING) &&
      panta_mesh_is_tangling(&health->tangling, &health->findings->of[PANTA_FOUND_TANGLING]))
    tell(health, PANTA_FOUND_TANGLING);
}

/* A state that equals its background stays to the bit, however sharp that is. */
static void look_at_layers(panta_health *health) {
  if (health->has_seen_layers || health->problem->background.width == 0 ||
      panta_solver_outlook(health->solver).max_speed == 0)
    return;
  health->has_seen_layers = true;
  if (is_sought(health, PANTA_FOUND_SHARP_LAYER) &&
      panta_background_is_too_sharp(health->problem, health->mesh,
                                    &health->findings->of[PANTA_FOUND_SHARP_LAYER]))
    tell(health, PANTA_FOUND_SHARP_LAYER);
}

/* Such sound changes its sign with each step, and a mesh that moves pumps it. */
static void look_at_sound(panta_health *health, const panta_progress *now) {
  const double theta = health->problem->scheme.theta;
  if (!health->problem->motion.is || theta >= PANTA_HEALTH_LEAST_THETA ||
      !is_sought(health, PANTA_FOUND_UNDAMPED_SOUND))
    return;
  const double courant = now->dt * panta_solver_outlook(health->solver).max_sound_rate;
  if (courant <= PANTA_HEALTH_UNDAMPED_COURANT)
    return;
  panta_error_set(
      &health->findings->of[PANTA_FOUND_UNDAMPED_SOUND],
      "sound crosses %.3g cells in a step, and scheme.theta = %g does not damp it; on a "
      "moving mesh it may grow. Raise scheme.theta to %g or more, or give "
      "time.acoustic_cfl = 1",
      courant, theta, PANTA_HEALTH_LEAST_THETA);
  tell(health, PANTA_FOUND_UNDAMPED_SOUND);
}

void panta_health_note_step(panta_health *health) {
  const panta_progress *now = panta_solver_progress(health->solver);
  panta_density_watch_note_step(&health->density);
  count_rejections(health, now);
  look_at_layers(health);
  look_at_sound(health, now);
  /* An element that collapses shortens the step. */
  if (now->steps % PANTA_HEALTH_STEPS_BETWEEN_MESH_LOOKS == 0 ||
      now->dt < 0.7 * health->step_at_look) {
    health->step_at_look = now->dt;
    look_at_mesh(health);
  }
  if (now->steps - health->first_step >= health->next_look) {
    health->next_look *= PANTA_HEALTH_LOOK_SPACING;
    look_at_density(health);
  }
}

void panta_health_end(panta_health *health) {
  if (panta_solver_progress(health->solver)->steps == health->first_step)
    return;
  look_at_mesh(health);
  look_at_density(health);
}
