/* The boundary's part in the transport stage: outer fluxes, imposed velocities, and forces. */
#include "model/point.h"
#include "stages/boundary/openings.h"
#include "stages/control/control.h"
#include "stages/diffusion/diffusion.h"

static void traction_at(const panta_step *step, const panta_boundary_face *face,
                        const double normal[3], double traction[3]) {
  double state[PANTA_STATE_WIDTH], stress[3][3] = {{0}};
  if (step->layout.has_waves) {
    panta_state_from_variables(&step->layout, face->half, state);
    panta_extra_stress(&step->material, state, stress);
  }
  for (int k = 0; k < 3; k++)
    traction[k] = panta_dot(stress[k], normal);
}

static double normal_stress_at(const panta_solver *solver, panta_index f) {
  const panta_boundary_face *face = &solver->boundary[f];
  double traction[3];
  traction_at(&solver->step, face, face->outward, traction);
  return panta_dot(traction, face->outward) +
         (panta_is_viscous(solver) ? panta_viscosity_surface_stress(solver, f) : 0);
}

/* A free surface bears p + sigma_nn = the given pressure, so its vertices need sigma_nn. */
void panta_boundary_average_surface_stress(panta_solver *solver) {
  const panta_step *step = &solver->step;
  if (!solver->has_free_surface || !(step->layout.has_waves || panta_is_viscous(solver)))
    return;
  double *stress = solver->surface_stress, *area = solver->surface_area;
  for (int sweep = 0; sweep < 2; sweep++)
    for (panta_index f = 0; f < solver->mesh->boundary_faces; f++) {
      const panta_boundary_face *face = &solver->boundary[f];
      double normal_stress = 0;
      if (sweep == 1 && face->rule.surface == PANTA_BC_FREE)
        normal_stress = normal_stress_at(solver, f);
      for (int j = 0; face->rule.surface == PANTA_BC_FREE && j < solver->mesh->dim; j++) {
        const panta_index v = step->cell_vertex[j][face->cell];
        if (sweep == 0) {
          stress[v] = area[v] = 0;
          continue;
        }
        const double weight = panta_dot(face->normal, face->outward);
        area[v] += weight;
        stress[v] += weight / area[v] * (normal_stress - stress[v]);
      }
    }
  panta_share_vertices(solver, &stress, 1);
}

static void fill_batch(const panta_solver *solver, const panta_index *faces,
                       panta_boundary_batch *batch) {
  const panta_step *step = &solver->step;
  for (int i = 0; i < batch->count; i++) {
    const panta_boundary_face *face = &solver->boundary[faces[i]];
    for (int k = 0; k < 3; k++)
      batch->normal[k][i] = face->normal[k];
    for (int v = 0; v < step->layout.count; v++)
      batch->inner[v][i] = face->half[v];
    if (face->rule.fixed_temperature)
      batch->inner[step->layout.energy][i] = face->T;
    batch->swept[i] = face->swept;
    batch->signal_speed[i] =
        step->layout.has_waves ? solver->primitive.signal_speed[face->cell] : 0;
    /* In a viscous fluid that stage applies it, together with the force that balances it. */
    if (face->rule.surface == PANTA_BC_FREE)
      batch->surface_stress[i] =
          panta_is_viscous(solver) ? 0 : panta_face_mean(step, solver->surface_stress, face->cell);
  }
}

/* Sets the imposed part of the momentum. The reaction works on the material. */
static void impose_velocity(panta_solver *solver, panta_index f) {
  const panta_step *step = &solver->step;
  const panta_boundary_face *face = &solver->boundary[f];
  const panta_index cell = face->cell;
  double defect[3] = {0}, imposed[3], wall[3];
  for (int k = 0; k < solver->mesh->dim; k++)
    defect[k] = solver->star.cell[0][cell] * face->velocity[k] - solver->star.cell[1 + k][cell];
  panta_imposed_part(face, defect, imposed);
  panta_imposed_part(face, face->velocity, wall);
  for (int k = 0; k < solver->mesh->dim; k++) {
    const double impulse = imposed[k] + panta_cell_step(step, cell) * face->reaction[k];
    solver->star.cell[1 + k][cell] += imposed[k];
    solver->star.cell[step->layout.energy][cell] += wall[k] * impulse;
    if (face->rule.surface != PANTA_BC_OPEN)
      solver->force[k][f] -= impulse * step->after.cell_volume[cell] / step->dt;
  }
}

/* The flux has given an open face the traction of its own cell, which nothing holds: where the
 * velocity is free too, it would drive a thin layer for ever. So a fluid keeps only the shear of a
 * stream that crosses the face, as a pipe's does. Its normal stress is the mean of the cell's and
 * of none outside; none at all would need a shorter step. */
static void release_traction(panta_solver *solver, panta_index f, double traction[3]) {
  const panta_step *step = &solver->step;
  const panta_boundary_face *face = &solver->boundary[f];
  const panta_material *material = &step->material;
  const bool is_fluid =
      material->cs > 0 && material->cs * material->tau1 / 6 < solver->control->extent;
  if (!is_fluid || panta_is_flow_given(&solver->openings->face[f]))
    return;
  double u[3] = {0};
  for (int k = 0; k < solver->mesh->dim; k++)
    u[k] = face->half[1 + k];
  const double across = panta_dot(u, face->outward), normal = panta_dot(traction, face->outward);
  const double kept = face->rule.velocity == PANTA_BC_WHOLE_VELOCITY ? 1
                      : across != 0 ? across * across / panta_dot(u, u)
                                    : 0;
  const double factor = step->dt / step->after.cell_volume[face->cell];
  for (int k = 0; k < solver->mesh->dim; k++) {
    const double released =
        (1 - kept) * (traction[k] - normal * face->outward[k]) + 0.5 * normal * face->outward[k];
    solver->star.cell[1 + k][face->cell] += factor * released;
    solver->star.cell[step->layout.energy][face->cell] += factor * released * u[k];
    traction[k] -= released;
  }
}

static void apply_outflow(panta_solver *solver, panta_index f, const panta_boundary_batch *batch,
                          int i) {
  const panta_step *step = &solver->step;
  const panta_boundary_face *face = &solver->boundary[f];
  const panta_index cell = face->cell;
  const double factor = step->dt / step->after.cell_volume[cell];
  for (int v = 0; v < step->layout.count + solver->has_slow_cells; v++)
    solver->star.cell[v][cell] -= factor * batch->outflow[v][i];
  solver->mass_outflow[f] = batch->outflow[0][i];
  solver->heat_outflow[f] = batch->heat_outflow[i];
  if (!step->thermodynamics.is_linear)
    solver->star.cell[step->layout.energy][cell] -=
        factor * solver->primitive.energy_by_rho[cell] * batch->outflow[0][i];

  double traction[3] = {0};
  if (face->rule.surface == PANTA_BC_OPEN) {
    traction_at(step, face, face->normal, traction);
    release_traction(solver, f, traction);
  }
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
        PANTA_TRY(panta_opening_flux(solver, patch, first, batch, error));
      else
        solver->kernels->boundary_flux(&solver->step, batch);
      for (int i = 0; i < batch->count; i++)
        apply_outflow(solver, boundary->faces[first + i], batch, i);
    }
  }
  return PANTA_OK;
}

void panta_boundary_impose_velocities(panta_solver *solver) {
  for (panta_index f = 0; f < solver->mesh->boundary_faces; f++)
    if (solver->boundary[f].rule.velocity != PANTA_BC_ANY_VELOCITY)
      impose_velocity(solver, f);
}

void panta_boundary_add_pressure_force(panta_solver *solver, const double *p) {
  for (panta_index f = 0; f < solver->mesh->boundary_faces; f++) {
    const panta_boundary_face *face = &solver->boundary[f];
    const double pressure = panta_face_mean(&solver->step, p, face->cell);
    for (int k = 0; k < solver->mesh->dim; k++)
      solver->force[k][f] += pressure * face->normal[k];
  }
}
