/* The patches of the boundary, and what walls and free surfaces impose. */
#include "base/log.h"
#include "mesh/geometry.h"
#include "stages/boundary/boundary.h"
#include "stages/boundary/sites.h"

static panta_status impose_on_faces(panta_solver *solver, const panta_patch *patch, double time,
                                    panta_error *error) {
  for (panta_index first = 0; first < patch->boundary->count; first += PANTA_FACE_CHUNK) {
    const panta_index *faces = &patch->boundary->faces[first];
    panta_sites at;
    panta_list_nodes(solver, &at, faces, panta_chunk_from(first, patch->boundary->count));
    PANTA_TRY(panta_ask_plugin(solver, patch, &at, time, error));
    for (int i = 0; i < at.count; i++) {
      for (int k = 0; k < solver->mesh->dim; k++)
        solver->boundary[faces[i]].velocity[k] = at.state[PANTA_VELOCITY + k][i];
      solver->boundary[faces[i]].T = at.state[PANTA_T][i];
      solver->boundary[faces[i]].heat_flux = patch->boundary->has_heat_flux ? at.heat_flux[i] : 0;
    }
  }
  return PANTA_OK;
}

static panta_status impose_on_vertices(panta_solver *solver, const panta_patch *patch, double time,
                                       panta_error *error) {
  for (panta_index first = 0; first < patch->fixed_count; first += PANTA_FACE_CHUNK) {
    panta_fixed_vertex *fixed = &patch->fixed[first];
    panta_sites at;
    at.count = 0;
    for (int i = 0; i < panta_chunk_from(first, patch->fixed_count); i++) {
      double position[3];
      panta_point_position(solver->mesh, fixed[i].vertex, position);
      panta_add_present_site(solver, &at, fixed[i].face, position, solver->now.p[fixed[i].vertex]);
      at.initial[PANTA_P][i] = fixed[i].initial_p;
    }
    PANTA_TRY(panta_ask_plugin(solver, patch, &at, time, error));
    PANTA_TRY(panta_check_sites(solver, patch, &at, time, error));
    for (int i = 0; i < at.count; i++)
      fixed[i].given_p = at.state[PANTA_P][i];
  }
  return PANTA_OK;
}

panta_status panta_patches_impose(panta_solver *solver, double time, panta_error *error) {
  panta_mouths_measure(solver);
  for (int n = 0; n < solver->problem->boundary_count; n++) {
    const panta_patch *patch = &solver->patches[n];
    if (patch->rule.surface == PANTA_BC_OPEN)
      PANTA_TRY(panta_opening_choose_laws(solver, patch, time, error));
    else if (patch->rule.velocity != PANTA_BC_ANY_VELOCITY ||
             patch->rule.pressure == PANTA_BC_ANY_PRESSURE || patch->rule.fixed_temperature ||
             patch->boundary->has_heat_flux)
      PANTA_TRY(impose_on_faces(solver, patch, time, error));
    PANTA_TRY(impose_on_vertices(solver, patch, time, error));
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
                         .field = panta_field_buffers(condition, PANTA_FACE_CHUNK, &solver->pool)};
  if (patch->rule.fixed_temperature && solver->step.material.ch == 0 &&
      !solver->problem->has_conduction)
    panta_warning("the temperature of boundary '%s' has no effect, since the material conducts no "
                  "heat; set material.kappa",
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
  PANTA_DECLARE(solver, "heat_outflow", BOUNDARY_FACES, STORED, &solver->heat_outflow,
                .is_optional = true);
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
      if (patch->rule.pressure == PANTA_BC_FIXED_PRESSURE && patch->rule.surface != PANTA_BC_OPEN &&
          (patch->rule.surface == PANTA_BC_FREE) == free_surfaces)
        fix_vertices(solver, patch);
    }
  panta_openings_create(solver);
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

/* Its velocity rises within the first step, so that the debt of volume sees all of the change. */
static bool is_inflow(panta_bc_rule rule) {
  return rule.surface == PANTA_BC_OPEN && rule.pressure == PANTA_BC_ANY_PRESSURE;
}

panta_status panta_patches_start(panta_solver *solver, panta_error *error) {
  for (panta_index f = 0; f < solver->mesh->boundary_faces; f++)
    panta_solver_cell_state(solver, solver->mesh->boundary_cell[f], solver->faces[f].initial);
  for (int n = 0; n < solver->problem->boundary_count; n++)
    for (panta_index i = 0; i < solver->patches[n].fixed_count; i++) {
      panta_fixed_vertex *fixed = &solver->patches[n].fixed[i];
      fixed->initial_p = solver->now.p[fixed->vertex];
    }
  panta_openings_start(solver);
  PANTA_TRY(panta_ranks_agree(panta_patches_impose(solver, 0, error), error));
  for (panta_index f = 0; f < solver->mesh->boundary_faces; f++)
    if (!is_inflow(solver->boundary[f].rule))
      impose_initial_velocity(solver, &solver->boundary[f]);
  panta_boundary_add_pressure_force(solver, solver->now.p);
  return PANTA_OK;
}
