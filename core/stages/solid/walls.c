/* Walls carry the material that touches them. Each face follows the wall's velocity at its own
 * vertices, so a wall may turn or stretch. */
#include "stages/solid/body.h"

enum { CHUNK = PANTA_FACE_CHUNK };

void panta_solid_add_site(const panta_solid *solid, panta_solid_sites *sites, panta_index face,
                          vec3 position, vec3 normal) {
  const int i = sites->count++;
  double state[PANTA_STATE_WIDTH];
  panta_solver_cell_state(solid->solver, solid->mesh->boundary_cell[face], state);
  for (int k = 0; k < 3; k++) {
    sites->position[k][i] = position.at[k];
    sites->normal[k][i] = normal.at[k];
  }
  for (int n = 0; n < PANTA_STATE_WIDTH; n++) {
    sites->initial[n][i] = solid->solver->faces[face].initial[n];
    sites->state[n][i] = state[n];
  }
}

panta_status panta_solid_ask_boundary(const panta_solid *solid, const panta_patch *patch,
                                      panta_solid_sites *sites, double time, panta_error *error) {
  const panta_instance *condition = &patch->boundary->condition;
  const double *const position[3] = {sites->position[0], sites->position[1],
                                     solid->dim == 3 ? sites->position[2] : NULL};
  double own[3][CHUNK] = {{0}}, heat_flux[CHUNK] = {0};
  PANTA_TRY(panta_field_evaluate(&patch->boundary->mesh_velocity, sites->count, position, time,
                                 (double *const[]){own[0], own[1], own[2]}, error));
  for (int n = 0; n < condition->param_count; n++)
    PANTA_TRY(panta_field_evaluate(&condition->fields[n], sites->count, position, time,
                                   patch->field[n], error));
  panta_bc_batch batch = {.count = sites->count,
                          .time = time,
                          .field = (const double *const *const *)patch->field,
                          .heat_flux = heat_flux};
  for (int k = 0; k < 3; k++) {
    batch.position[k] = sites->position[k];
    batch.normal[k] = sites->normal[k];
    batch.mesh_velocity[k] = own[k];
  }
  for (int n = 0; n < PANTA_STATE_WIDTH; n++) {
    batch.initial[n] = sites->initial[n];
    batch.state[n] = sites->state[n];
  }
  condition->is->bc.state(condition->self, &batch);
  return PANTA_OK;
}

static const panta_solid_face *face_of(const panta_solid *solid, panta_index f) {
  return &solid->face[solid->mesh->boundary_cell[f]];
}

/* The unit normal of a face whose vertices are displaced. */
static vec3 normal_of(const panta_solid *solid, panta_index f, const vec3 wall[3]) {
  const panta_solid_face *face = face_of(solid, f);
  vec3 edge[2] = {{{0}}, {{0, 0, 1}}}, moved[2] = {{{0}}, {{0, 0, 1}}};
  for (int j = 1; j < solid->dim; j++) {
    edge[j - 1] = vec_add(face->offset[j], -1, face->offset[0]);
    moved[j - 1] = vec_add(edge[j - 1], 1, vec_add(wall[j], -1, wall[0]));
  }
  const double side = vec_dot(vec_cross(edge[0], edge[1]), face->normal);
  return vec_unit(vec_times(side > 0 ? 1 : -1, vec_cross(moved[0], moved[1])));
}

/* The velocity `to`, at `time` and with the wall moved on by `step` times the velocity `from`. */
static panta_status find_velocity(const panta_solid *solid, const panta_patch *patch, double time,
                                  double step, int from, int to, panta_error *error) {
  const int dim = solid->dim, most = CHUNK / dim;
  const panta_index *faces = patch->boundary->faces, count = patch->boundary->count;
  for (panta_index first = 0; first < count; first += most) {
    panta_solid_sites sites;
    sites.count = 0;
    for (panta_index n = first; n < count && n < first + most; n++) {
      const panta_solid_boundary *boundary = &solid->boundary[faces[n]];
      vec3 wall[3] = {{{0}}};
      for (int j = 0; j < dim; j++)
        wall[j] = vec_add(boundary->wall[j], step, boundary->velocity[from][j]);
      const vec3 normal = normal_of(solid, faces[n], wall);
      for (int j = 0; j < dim; j++)
        panta_solid_add_site(
            solid, &sites, faces[n],
            vec_add(vec_add(boundary->node, 1, face_of(solid, faces[n])->offset[j]),
                    solid->solver->step.moves, wall[j]),
            normal);
    }
    PANTA_TRY(panta_solid_ask_boundary(solid, patch, &sites, time, error));
    for (int i = 0; i < sites.count; i++)
      for (int k = 0; k < dim; k++)
        solid->boundary[faces[first + i / dim]].velocity[to][i % dim].at[k] =
            sites.state[PANTA_VELOCITY + k][i];
  }
  return PANTA_OK;
}

static vec3 runge_kutta_step(const panta_solid_boundary *boundary, int j, double dt) {
  const vec3 ends = vec_add(boundary->velocity[0][j], 1, boundary->velocity[3][j]);
  const vec3 middle = vec_add(boundary->velocity[1][j], 1, boundary->velocity[2][j]);
  return vec_times(dt / 6, vec_add(ends, 2, middle));
}

/* Takes the classical Runge-Kutta step if it is accurate. *path is the longest so far. */
static panta_status try_step(const panta_solid *solid, const panta_patch *patch, double time,
                             double dt, double *path, bool *is_taken, panta_error *error) {
  static const double ahead[4] = {0, 0.5, 0.5, 1};
  panta_status status = PANTA_OK;
  for (int n = 0; status == PANTA_OK && n < 4; n++)
    status =
        find_velocity(solid, patch, time + ahead[n] * dt, ahead[n] * dt, n - (n > 0), n, error);
  PANTA_TRY(panta_ranks_agree(status, error));
  double most[2] = {*path, 0};
  for (panta_index n = 0; n < patch->boundary->count; n++)
    for (int j = 0; j < solid->dim; j++) {
      const panta_solid_boundary *boundary = &solid->boundary[patch->boundary->faces[n]];
      const vec3 step = runge_kutta_step(boundary, j, dt);
      most[0] = fmax(most[0], vec_length(vec_add(boundary->wall[j], 1, step)));
      most[1] = fmax(most[1], vec_length(vec_add(step, -dt, boundary->velocity[1][j])));
    }
  panta_ranks_max(most, 2);
  *path = most[0];
  *is_taken |= !(most[1] > PANTA_WALL_PATH_ERROR * *path);
  for (panta_index n = 0; *is_taken && n < patch->boundary->count; n++)
    for (int j = 0; j < solid->dim; j++) {
      panta_solid_boundary *boundary = &solid->boundary[patch->boundary->faces[n]];
      boundary->wall[j] = vec_add(boundary->wall[j], 1, runge_kutta_step(boundary, j, dt));
    }
  return PANTA_OK;
}

/* A static problem passes all time in one stage, and must not leap over a wall's whole motion. */
static panta_status follow_wall(const panta_solid *solid, const panta_patch *patch,
                                panta_error *error) {
  const double end = solid->stage.time, shortest = 1e-9 * end;
  double time = solid->solver->progress.time, dt = INFINITY, path = 0;
  while (time < end) {
    if (solid->is_static && solid->is_driven)
      dt = fmin(dt, fmax(PANTA_WALL_PATH_STEP * time, shortest));
    const bool is_last = time + dt >= end;
    dt = is_last ? end - time : dt;
    bool is_taken = dt <= shortest;
    PANTA_TRY(try_step(solid, patch, time, dt, &path, &is_taken, error));
    if (is_taken)
      time = is_last ? end : time + dt;
    dt *= is_taken ? 2 : 0.5;
  }
  return PANTA_OK;
}

panta_status panta_solid_move_walls(panta_solid *solid, panta_error *error) {
  const panta_mesh *mesh = solid->mesh;
  const panta_solver *solver = solid->solver;
  for (panta_index f = 0; f < mesh->boundary_faces; f++)
    for (int j = 0; j < solid->dim; j++)
      solid->boundary[f].wall[j] = vec_load(solid->wall[j], f);
  for (int n = 0; solid->walls_move && n < solver->problem->boundary_count; n++)
    if (solver->patches[n].rule.surface != PANTA_BC_FREE)
      PANTA_TRY(follow_wall(solid, &solver->patches[n], error));
  for (panta_index f = 0; f < mesh->boundary_faces; f++) {
    panta_solid_boundary *boundary = &solid->boundary[f];
    const panta_index c = mesh->boundary_cell[f];
    boundary->normal = normal_of(solid, f, boundary->wall);
    if (c >= mesh->owned.cells || solid->stage.elapsed == 0)
      continue;
    vec3 wanted = vec_times(-1, vec_load(solid->now.displacement, c));
    for (int j = 0; j < solid->dim; j++)
      wanted = vec_add(wanted, 1.0 / solid->dim, boundary->wall[j]);
    const vec3 guess = panta_free_part(solid, c, panta_cell_part(solid, solid->x, c));
    panta_set_cell_part(solid, solid->x, c,
                        vec_add(guess, 1, vec_add(wanted, -1, panta_free_part(solid, c, wanted))));
  }
  return PANTA_OK;
}
