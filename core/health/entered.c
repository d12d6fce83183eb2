/* What has entered through the openings. A condition's functions depend on place and time alone, so
 * it can be asked again afterwards, about inner states that are known to be right. */
#include "health/density.h"

#include "mesh/geometry.h"
#include "plugin/eos_state.h"

enum { CHUNK = 64, MOST_TIMES = 1000 };

typedef struct inquiry {
  const panta_density_watch *watch;
  const panta_instance *condition;
  double ***field;
  panta_bc_batch batch;
  double position[3][CHUNK], normal[3][CHUNK], rest[CHUNK], heat_flux[CHUNK];
  double initial[PANTA_STATE_WIDTH][CHUNK], state[PANTA_STATE_WIDTH][CHUNK];
} inquiry;

static void link_batch(inquiry *ask, panta_pool *pool) {
  ask->field = PANTA_ARRAY(pool, double **, ask->condition->param_count);
  for (int n = 0; ask->field && n < ask->condition->param_count; n++) {
    const int width = ask->condition->fields[n].width;
    ask->field[n] = width ? PANTA_ARRAY(pool, double *, PANTA_MAX_FIELD_WIDTH) : NULL;
    for (int k = 0; ask->field[n] && k < width; k++)
      ask->field[n][k] = PANTA_ARRAY(pool, double, CHUNK);
  }
  ask->batch.field = (const double *const *const *)ask->field;
  ask->batch.heat_flux = ask->heat_flux;
  for (int k = 0; k < 3; k++) {
    ask->batch.position[k] = ask->position[k];
    ask->batch.normal[k] = ask->normal[k];
    ask->batch.mesh_velocity[k] = ask->rest;
  }
  for (int n = 0; n < PANTA_STATE_WIDTH; n++) {
    ask->batch.initial[n] = ask->initial[n];
    ask->batch.state[n] = ask->state[n];
  }
}

static void place_batch(inquiry *ask, const panta_index *faces, panta_index count) {
  const panta_mesh *mesh = ask->watch->mesh;
  ask->batch.count = count < CHUNK ? count : CHUNK;
  for (int i = 0; i < ask->batch.count; i++) {
    const panta_index cell = mesh->boundary_cell[faces[i]], slot = mesh->cell_slot[0][cell];
    const panta_simplex simplex = panta_element_simplex(mesh, panta_slot_element(slot));
    const double *normal = simplex.normal[panta_slot_face(slot)];
    double node[3];
    panta_cell_node(mesh, cell, node);
    for (int k = 0; k < 3; k++) {
      ask->position[k][i] = node[k];
      ask->normal[k][i] = normal[k] / sqrt(panta_space_dot(normal, normal));
    }
  }
}

/* The material of `line` stands inside at the pressure p, and flows inward at `speed`. */
static void ask_about(inquiry *ask, const panta_isentrope *line, double p, double speed,
                      panta_envelope *envelope) {
  const panta_density_watch *watch = ask->watch;
  double start[PANTA_STATE_WIDTH] = {line->rho, line->p};
  double inner[PANTA_STATE_WIDTH] = {panta_isentrope_density(line, p), p};
  if (!(inner[PANTA_RHO] > 0))
    return;
  for (int k = 0; k < 3; k++)
    start[PANTA_A + 4 * k] = inner[PANTA_A + 4 * k] = 1;
  start[PANTA_T] = panta_solver_derive(watch->solver, start).T;
  inner[PANTA_T] = panta_solver_derive(watch->solver, inner).T;
  for (int i = 0; i < ask->batch.count; i++) {
    for (int k = 0; k < 3; k++)
      inner[PANTA_VELOCITY + k] = -speed * ask->normal[k][i];
    for (int n = 0; n < PANTA_STATE_WIDTH; n++)
      ask->initial[n][i] = start[n], ask->state[n][i] = inner[n];
  }
  ask->condition->is->bc.state(ask->condition->self, &ask->batch);
  for (int i = 0; i < ask->batch.count; i++) {
    const double outer_p = ask->state[PANTA_P][i], T = ask->state[PANTA_T][i];
    double rho = ask->state[PANTA_RHO][i];
    if (rho == inner[PANTA_RHO])
      rho = T != inner[PANTA_T] ? panta_eos_density_at(&watch->problem->eos, rho,
                                                       watch->problem->material.p_ref + outer_p, T)
                                : panta_isentrope_density(line, outer_p);
    panta_envelope_admit(envelope, watch->problem, rho, outer_p);
  }
}

static void ask_at(inquiry *ask, double time, panta_envelope *envelope) {
  const panta_density_watch *watch = ask->watch;
  const double *const position[3] = {ask->position[0], ask->position[1],
                                     watch->mesh->dim == 3 ? ask->position[2] : NULL};
  panta_error ignored; /* the run did not meet it */
  for (int n = 0; n < ask->condition->param_count; n++)
    if (panta_field_evaluate(&ask->condition->fields[n], ask->batch.count, position, time,
                             ask->field[n], &ignored) != PANTA_OK)
      return;
  ask->batch.time = time;
  for (int corner = 0; corner < 4; corner++)
    ask_about(ask, corner % 2 ? &watch->known.densest : &watch->known.lightest,
              corner / 2 ? watch->most_p : watch->least_p, watch->speed, envelope);
}

void panta_admit_entered_states(const panta_density_watch *watch, panta_envelope *envelope) {
  const panta_progress *now = panta_solver_progress(watch->solver);
  const int times = now->steps < MOST_TIMES ? (int)now->steps : MOST_TIMES;
  for (int n = 0; n < watch->problem->boundary_count; n++) {
    const panta_boundary *boundary = &watch->problem->boundaries[n];
    inquiry ask = {.watch = watch, .condition = &boundary->condition};
    if (ask.condition->is->bc.rule(ask.condition->self).surface != PANTA_BC_OPEN)
      continue;
    panta_pool pool = {0};
    link_batch(&ask, &pool);
    for (panta_index first = 0; !pool.exhausted && first < boundary->count; first += CHUNK) {
      place_batch(&ask, boundary->faces + first, boundary->count - first);
      for (int k = 0; k <= times; k++)
        ask_at(&ask, watch->known_until + (now->time - watch->known_until) * k / times, envelope);
    }
    panta_pool_free(&pool);
  }
}
