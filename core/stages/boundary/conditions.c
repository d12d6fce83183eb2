/* Asks the boundary plugins for their states. */
#include "base/log.h"
#include "kernels/thermodynamics.h"
#include "stages/boundary/boundary.h"
#include "stages/place.h"

#include <string.h>

enum { CHUNK = PANTA_FACE_CHUNK };

/* Points of one patch, on their way to its plugin. */
typedef struct sites {
  int count;
  double position[3][CHUNK], normal[3][CHUNK], mesh_velocity[3][CHUNK];
  double initial[PANTA_STATE_WIDTH][CHUNK], state[PANTA_STATE_WIDTH][CHUNK];
} sites;

static int chunk_from(panta_index first, panta_index count) {
  return count - first < CHUNK ? count - first : CHUNK;
}

static void add_site(const panta_solver *solver, sites *to, panta_index face,
                     const double position[3], const double *w, double p) {
  const int i = to->count++;
  double state[PANTA_STATE_WIDTH];
  panta_state_from_variables(&solver->step.layout, w, state);
  state[PANTA_P] = p;
  for (int k = 0; k < 3; k++) {
    to->position[k][i] = position[k];
    to->normal[k][i] = solver->boundary[face].outward[k];
    to->mesh_velocity[k][i] = 0;
  }
  for (int n = 0; n < PANTA_STATE_WIDTH; n++) {
    to->initial[n][i] = solver->faces[face].initial[n];
    to->state[n][i] = state[n];
  }
}

static panta_status ask_plugin(const panta_solver *solver, const panta_patch *patch, sites *at,
                               double time, panta_error *error) {
  const panta_instance *condition = &patch->boundary->condition;
  const double *const position[3] = {at->position[0], at->position[1],
                                     solver->mesh->dim == 3 ? at->position[2] : NULL};
  double *const mesh_velocity[3] = {at->mesh_velocity[0], at->mesh_velocity[1],
                                    at->mesh_velocity[2]};
  PANTA_TRY(panta_field_evaluate(&patch->boundary->mesh_velocity, at->count, position, time,
                                 mesh_velocity, error));
  for (int n = 0; n < condition->param_count; n++)
    PANTA_TRY(panta_field_evaluate(&condition->fields[n], at->count, position, time,
                                   patch->field[n], error));

  panta_bc_batch batch = {
      .count = at->count, .time = time, .field = (const double *const *const *)patch->field};
  for (int k = 0; k < 3; k++) {
    batch.position[k] = at->position[k];
    batch.normal[k] = at->normal[k];
    batch.mesh_velocity[k] = at->mesh_velocity[k];
  }
  for (int n = 0; n < PANTA_STATE_WIDTH; n++) {
    batch.initial[n] = at->initial[n];
    batch.state[n] = at->state[n];
  }
  condition->is->bc.state(condition->self, &batch);
  return PANTA_OK;
}

/* A shorter step cannot mend a state that the material cannot take, so it is bad input. */
static panta_status check_states(const panta_solver *solver, const panta_patch *patch,
                                 const sites *at, double time, panta_error *error) {
  const panta_thermodynamics *model = &solver->step.thermodynamics;
  const double *rho = at->state[PANTA_RHO], *p = at->state[PANTA_P];
  panta_eos_values energy;
  panta_eos_energy(model, at->count, rho, p, &energy);
  for (int i = 0; i < at->count; i++) {
    const double x[3] = {at->position[0][i], at->position[1][i], at->position[2][i]};
    PANTA_REQUIRE(panta_eos_enthalpy(model, &energy, i, rho[i], p[i]) > 0, error, PANTA_BAD_INPUT,
                  "boundary '%s': the pressure p = %g (with p_ref = %g, rho = %g) at %s and t = %g "
                  "is not positive, or is no state of this material; give a higher p, or set "
                  "material.p_ref",
                  patch->boundary->name, p[i], model->p_ref, rho[i],
                  panta_place_point(solver->mesh->dim, x).text, time);
  }
  return PANTA_OK;
}

static void add_present_site(const panta_solver *solver, sites *to, panta_index face,
                             const double position[3], double p) {
  double w[PANTA_MAX_VARIABLES];
  panta_cell_variables(solver, solver->mesh->boundary_cell[face], w);
  add_site(solver, to, face, position, w, p);
}

/* Boundary cells lie scattered in memory. Asked for at once, their cache lines travel together. */
static void prefetch_faces(const panta_solver *solver, const panta_index *faces, int count) {
  const panta_step *step = &solver->step;
  for (int i = 0; i < count; i++) {
    const panta_index cell = solver->mesh->boundary_cell[faces[i]];
    for (size_t byte = 0; byte < sizeof(panta_face_extra); byte += 64)
      __builtin_prefetch((const char *)&solver->faces[faces[i]] + byte);
    __builtin_prefetch(solver->boundary[faces[i]].outward);
    __builtin_prefetch(solver->boundary[faces[i]].velocity);
    for (int v = 0; v <= step->layout.energy; v++)
      __builtin_prefetch(&solver->now.cell[v][cell]);
    for (int j = 0; j < solver->mesh->dim; j++)
      __builtin_prefetch(&step->cell_vertex[j][cell]);
  }
}

static panta_status impose_on_faces(panta_solver *solver, const panta_patch *patch, double time,
                                    panta_error *error) {
  const panta_step *step = &solver->step;
  for (panta_index first = 0; first < patch->boundary->count; first += CHUNK) {
    const panta_index *faces = &patch->boundary->faces[first];
    prefetch_faces(solver, faces, chunk_from(first, patch->boundary->count));
    sites at;
    at.count = 0;
    for (int i = 0; i < chunk_from(first, patch->boundary->count); i++) {
      const panta_index cell = solver->mesh->boundary_cell[faces[i]];
      add_present_site(solver, &at, faces[i], solver->faces[faces[i]].node,
                       panta_face_mean(step, solver->now.p, cell));
    }
    PANTA_TRY(ask_plugin(solver, patch, &at, time, error));
    for (int i = 0; i < at.count; i++) {
      for (int k = 0; k < solver->mesh->dim; k++)
        solver->boundary[faces[i]].velocity[k] = at.state[PANTA_VELOCITY + k][i];
      solver->boundary[faces[i]].T = at.state[PANTA_T][i];
    }
  }
  return PANTA_OK;
}

static panta_status impose_on_vertices(panta_solver *solver, const panta_patch *patch, double time,
                                       panta_error *error) {
  for (panta_index first = 0; first < patch->fixed_count; first += CHUNK) {
    panta_fixed_vertex *fixed = &patch->fixed[first];
    sites at;
    at.count = 0;
    for (int i = 0; i < chunk_from(first, patch->fixed_count); i++) {
      double position[3];
      panta_point_position(solver->mesh, fixed[i].vertex, position);
      add_present_site(solver, &at, fixed[i].face, position, solver->now.p[fixed[i].vertex]);
      at.initial[PANTA_P][i] = fixed[i].initial_p;
    }
    PANTA_TRY(ask_plugin(solver, patch, &at, time, error));
    PANTA_TRY(check_states(solver, patch, &at, time, error));
    for (int i = 0; i < at.count; i++)
      fixed[i].given_p = at.state[PANTA_P][i];
  }
  return PANTA_OK;
}

panta_status panta_patches_impose(panta_solver *solver, double time, panta_error *error) {
  for (int n = 0; n < solver->problem->boundary_count; n++) {
    const panta_patch *patch = &solver->patches[n];
    if (patch->rule.velocity != PANTA_BC_ANY_VELOCITY ||
        patch->rule.pressure == PANTA_BC_ANY_PRESSURE || patch->rule.fixed_temperature)
      PANTA_TRY(impose_on_faces(solver, patch, time, error));
    PANTA_TRY(impose_on_vertices(solver, patch, time, error));
  }
  return PANTA_OK;
}

panta_status panta_patch_outer_states(const panta_solver *solver, const panta_patch *patch,
                                      panta_index first, panta_boundary_batch *batch,
                                      panta_error *error) {
  const panta_step *step = &solver->step;
  const panta_index *faces = &patch->boundary->faces[first];
  double inner_p[CHUNK];
  sites at;
  at.count = 0;
  for (int i = 0; i < batch->count; i++) {
    const panta_boundary_face *face = &solver->boundary[faces[i]];
    double node[3];
    memcpy(node, solver->faces[faces[i]].node, sizeof node);
    for (int k = 0; step->moves && k < solver->mesh->dim; k++)
      node[k] -= 0.5 * step->dt * step->ale.node_velocity[k][face->cell];
    inner_p[i] = panta_face_mean(step, solver->now.p, face->cell);
    add_site(solver, &at, faces[i], node, face->half, inner_p[i]);
  }
  PANTA_TRY(ask_plugin(solver, patch, &at, solver->progress.time + 0.5 * step->dt, error));

  panta_eos_values temperature;
  if (step->layout.has_waves)
    panta_eos_temperature(&step->thermodynamics, at.count, at.state[PANTA_RHO], at.state[PANTA_P],
                          &temperature);
  for (int i = 0; i < at.count; i++) {
    double state[PANTA_STATE_WIDTH], w[PANTA_MAX_VARIABLES];
    const double *half = solver->boundary[faces[i]].half;
    for (int n = 0; n < PANTA_STATE_WIDTH; n++)
      state[n] = at.state[n][i];
    if (step->layout.has_waves && (state[PANTA_RHO] != half[0] || state[PANTA_P] != inner_p[i]))
      state[PANTA_T] = temperature.value[i];
    memcpy(w, half, (size_t)step->layout.count * sizeof *w);
    panta_variables_from_state(&step->layout, state, w);
    for (int v = 0; v < step->layout.count; v++)
      batch->outer[v][i] = w[v];
  }
  return PANTA_OK;
}

static void fix_face(panta_solver *solver, panta_patch *patch, panta_index face) {
  for (int j = 0; j < solver->mesh->dim; j++) {
    const panta_index vertex = solver->step.cell_vertex[j][solver->mesh->boundary_cell[face]];
    if (solver->is_free[vertex] != 0 && vertex < solver->mesh->owned.vertices)
      patch->fixed[patch->fixed_count++] = (panta_fixed_vertex){.vertex = vertex, .face = face};
    solver->is_free[vertex] = 0;
  }
}

/* A vertex that two boundaries fix belongs to the first, and to its first face in the whole mesh's
 * order. That merges the owned faces with the ghosts. */
static void fix_vertices(panta_solver *solver, panta_patch *patch) {
  const panta_mesh *mesh = solver->mesh;
  const panta_index *own = patch->boundary->faces, *end = own + patch->boundary->count,
                    *ghost = own;
  while (ghost < end && *ghost < mesh->owned.boundary_faces)
    ghost++;
  patch->fixed = PANTA_ARRAY(&solver->pool, panta_fixed_vertex, mesh->dim * patch->boundary->count);
  for (const panta_index *own_end = ghost; patch->fixed && (own < own_end || ghost < end);) {
    const bool is_own = own < own_end &&
                        (ghost == end || mesh->boundary_order[*own] < mesh->boundary_order[*ghost]);
    fix_face(solver, patch, is_own ? *own++ : *ghost++);
  }
  solver->has_fixed_pressure = true;
}

static void create_patch(panta_solver *solver, const panta_boundary *boundary, panta_patch *patch) {
  const panta_instance *condition = &boundary->condition;
  *patch = (panta_patch){.boundary = boundary,
                         .rule = condition->is->bc.rule(condition->self),
                         .field = panta_field_buffers(condition, CHUNK, &solver->pool)};
  if (patch->rule.fixed_temperature && solver->step.material.ch == 0)
    panta_warning("the temperature of boundary '%s' has no effect, since the material conducts no "
                  "heat; set material.ch and material.kappa",
                  boundary->name);
  solver->has_free_surface |= patch->rule.surface == PANTA_BC_FREE;
  for (panta_index n = 0; n < boundary->count; n++) {
    const panta_index face = boundary->faces[n];
    solver->boundary[face].cell = solver->mesh->boundary_cell[face];
    solver->boundary[face].rule = patch->rule;
  }
}

panta_status panta_patches_create(panta_solver *solver, panta_error *error) {
  const panta_problem *problem = solver->problem;
  solver->patches = PANTA_ARRAY(&solver->pool, panta_patch, problem->boundary_count);
  solver->batch = PANTA_ARRAY(&solver->pool, panta_boundary_batch, 1);
  PANTA_DECLARE(solver, "force", BOUNDARY_FACES, STORED, solver->force, .is_vector = true);
  PANTA_TRY(panta_ranks_check_pool(&solver->pool, "the boundaries", error));
  for (panta_index v = 0; v < solver->mesh->vertices; v++)
    solver->is_free[v] = 1;
  for (int n = 0; n < problem->boundary_count; n++)
    create_patch(solver, &problem->boundaries[n], &solver->patches[n]);
  if (solver->has_free_surface) {
    PANTA_DECLARE(solver, "surface_stress", VERTICES, DERIVED, &solver->surface_stress);
    PANTA_DECLARE(solver, "surface_area", VERTICES, SCRATCH, &solver->surface_area,
                  .phases = PANTA_IN_TRANSPORT);
  }
  for (int free_surfaces = 1; free_surfaces >= 0; free_surfaces--)
    for (int n = 0; n < problem->boundary_count; n++) {
      panta_patch *patch = &solver->patches[n];
      if (patch->rule.pressure == PANTA_BC_FIXED_PRESSURE &&
          (patch->rule.surface == PANTA_BC_FREE) == free_surfaces)
        fix_vertices(solver, patch);
    }
  return panta_ranks_check_pool(&solver->pool, "the boundaries", error);
}

/* Kinetic energy that a wall takes at the start stays in Em, and so becomes heat. */
static void impose_initial_velocity(const panta_solver *solver, const panta_boundary_face *face) {
  double *const *q = solver->now.cell;
  const double rho = q[0][face->cell];
  double defect[3] = {0}, imposed[3], gain = 0;
  for (int k = 0; k < solver->mesh->dim; k++)
    defect[k] = rho * face->velocity[k] - q[1 + k][face->cell];
  panta_imposed_part(face, defect, imposed);
  for (int k = 0; k < solver->mesh->dim; k++) {
    gain += imposed[k] * (q[1 + k][face->cell] + 0.5 * imposed[k]) / rho;
    q[1 + k][face->cell] += imposed[k];
  }
  q[solver->step.layout.energy][face->cell] += panta_max(gain, 0);
}

panta_status panta_patches_start(panta_solver *solver, panta_error *error) {
  for (panta_index f = 0; f < solver->mesh->boundary_faces; f++)
    panta_solver_cell_state(solver, solver->mesh->boundary_cell[f], solver->faces[f].initial);
  for (int n = 0; n < solver->problem->boundary_count; n++)
    for (panta_index i = 0; i < solver->patches[n].fixed_count; i++) {
      panta_fixed_vertex *fixed = &solver->patches[n].fixed[i];
      fixed->initial_p = solver->now.p[fixed->vertex];
    }
  PANTA_TRY(panta_ranks_agree(panta_patches_impose(solver, 0, error), error));
  for (panta_index f = 0; f < solver->mesh->boundary_faces; f++)
    impose_initial_velocity(solver, &solver->boundary[f]);
  panta_boundary_add_pressure_force(solver, solver->now.p);
  return PANTA_OK;
}
