/* The boundary's part in the transport stage: outer fluxes, held velocities, and forces. */
#include "model/point.h"
#include "stages/boundary/boundary.h"

static void traction_at(const panta_flow *flow, const panta_boundary_face *face,
                        const double normal[3], double traction[3]) {
  double state[PANTA_STATE_WIDTH], stress[3][3] = {{0}};
  if (flow->layout.A) {
    panta_state_from_variables(flow, face->half, state);
    panta_extra_stress(&flow->material, state, stress);
  }
  for (int k = 0; k < 3; k++)
    traction[k] = panta_dot(stress[k], normal);
}

/* A free surface bears p + sigma_nn = the given pressure, so its vertices need sigma_nn. */
void panta_boundary_average_surface_stress(panta_solver *solver) {
  const panta_flow *flow = &solver->flow;
  if (!solver->surface_stress || !flow->layout.A)
    return;
  double *stress = solver->surface_stress, *area = flow->rhs;
  for (int sweep = 0; sweep < 2; sweep++)
    for (panta_index f = 0; f < solver->mesh->boundary_faces; f++) {
      const panta_boundary_face *face = &flow->boundary[f];
      double traction[3] = {0};
      if (sweep == 1 && face->rule.surface == PANTA_BC_FREE)
        traction_at(flow, face, face->outward, traction);
      for (int j = 0; face->rule.surface == PANTA_BC_FREE && j < solver->mesh->dim; j++) {
        const panta_index v = flow->cell_vertex[j][face->cell];
        if (sweep == 0) {
          stress[v] = area[v] = 0;
          continue;
        }
        const double weight = panta_dot(face->normal, face->outward);
        area[v] += weight;
        stress[v] += weight / area[v] * (panta_dot(traction, face->outward) - stress[v]);
      }
    }
  panta_share_vertices(solver, &stress, 1);
}

static void fill_batch(const panta_solver *solver, const panta_index *faces,
                       panta_boundary_batch *batch) {
  const panta_flow *flow = &solver->flow;
  for (int i = 0; i < batch->count; i++) {
    const panta_boundary_face *face = &flow->boundary[faces[i]];
    for (int k = 0; k < 3; k++)
      batch->normal[k][i] = face->normal[k];
    for (int v = 0; v < flow->layout.count; v++)
      batch->inner[v][i] = face->half[v];
    if (face->rule.fixed_temperature)
      batch->inner[flow->layout.energy][i] = face->T;
    batch->swept[i] = face->swept;
    batch->signal_speed[i] = flow->signal_speed ? flow->signal_speed[face->cell] : 0;
    if (face->rule.surface == PANTA_BC_FREE)
      batch->surface_stress[i] = panta_cell_pressure(flow, solver->surface_stress, face->cell);
  }
}

/* Sets the held part of the momentum. The force that does so works on the material. */
static void hold_velocity(panta_solver *solver, panta_index f) {
  const panta_flow *flow = &solver->flow;
  const panta_boundary_face *face = &flow->boundary[f];
  const panta_index cell = face->cell;
  double lack[3] = {0}, held[3], wall[3];
  for (int k = 0; k < solver->mesh->dim; k++)
    lack[k] = flow->next.cell[0][cell] * face->velocity[k] - flow->next.cell[1 + k][cell];
  panta_held_part(face, lack, held);
  panta_held_part(face, face->velocity, wall);
  for (int k = 0; k < solver->mesh->dim; k++) {
    const double impulse = held[k] + flow->dt * face->held_gradient[k];
    flow->next.cell[1 + k][cell] += held[k];
    flow->next.cell[flow->layout.energy][cell] += wall[k] * impulse;
    if (face->rule.surface != PANTA_BC_OPEN)
      solver->force[k][f] -= impulse * flow->after.cell_volume[cell] / flow->dt;
  }
}

static void apply_outflow(panta_solver *solver, panta_index f, const panta_boundary_batch *batch,
                          int i) {
  const panta_flow *flow = &solver->flow;
  const panta_boundary_face *face = &flow->boundary[f];
  const panta_index cell = face->cell;
  const double factor = flow->dt / flow->after.cell_volume[cell];
  for (int v = 0; v < panta_transported(flow); v++)
    flow->transported[v][cell] -= factor * batch->outflow[v][i];
  if (flow->energy_by_rho)
    flow->next.cell[flow->layout.energy][cell] -=
        factor * flow->energy_by_rho[cell] * batch->outflow[0][i];

  double traction[3] = {0};
  if (face->rule.surface == PANTA_BC_OPEN)
    traction_at(flow, face, face->normal, traction);
  for (int k = 0; k < solver->mesh->dim; k++)
    solver->force[k][f] =
        face->rule.surface == PANTA_BC_OPEN ? traction[k] : batch->outflow[1 + k][i];
}

panta_status panta_boundary_transport(panta_solver *solver, panta_error *error) {
  panta_boundary_batch *batch = solver->batch;
  for (int n = 0; n < solver->problem->boundary_count; n++) {
    const panta_patch *patch = &solver->patches[n];
    const panta_boundary *boundary = patch->boundary;
    batch->rule = patch->rule;
    for (panta_index first = 0; first < boundary->count; first += PANTA_FACE_CHUNK) {
      const panta_index left = boundary->count - first;
      batch->count = left < PANTA_FACE_CHUNK ? left : PANTA_FACE_CHUNK;
      fill_batch(solver, &boundary->faces[first], batch);
      if (patch->rule.surface == PANTA_BC_OPEN)
        PANTA_TRY(panta_patch_outer_states(solver, patch, first, batch, error));
      solver->kernels->boundary_flux(&solver->flow, batch);
      for (int i = 0; i < batch->count; i++)
        apply_outflow(solver, boundary->faces[first + i], batch, i);
    }
  }
  return PANTA_OK;
}

void panta_boundary_hold_velocities(panta_solver *solver) {
  for (panta_index f = 0; f < solver->mesh->boundary_faces; f++)
    if (solver->flow.boundary[f].rule.velocity != PANTA_BC_ANY_VELOCITY)
      hold_velocity(solver, f);
}

void panta_boundary_add_pressure_force(panta_solver *solver, const double *p) {
  for (panta_index f = 0; f < solver->mesh->boundary_faces; f++) {
    const panta_boundary_face *face = &solver->flow.boundary[f];
    const double pressure = panta_cell_pressure(&solver->flow, p, face->cell);
    for (int k = 0; k < solver->mesh->dim; k++)
      solver->force[k][f] += pressure * face->normal[k];
  }
}
