/* The boundary's part in the pressure equation: Dirichlet values, and -dt <(H u - e V).n, z>. */
#include "stages/boundary/boundary.h"

/* u.n at the part theta of the step, times the face's area. */
static double volume_flux(const panta_solver *solver, panta_index f) {
  const panta_step *step = &solver->step;
  const panta_boundary_face *face = &solver->boundary[f];
  const double *at_end = solver->faces[f].end_normal, theta = step->scheme.theta;
  if (face->rule.surface == PANTA_BC_FREE)
    return 0; /* it will be the residual of the surface's rows */
  if (face->rule.surface == PANTA_BC_CLOSED)
    return step->moves
               ? face->swept + (2 * theta - 1) * (panta_dot(face->velocity, at_end) - face->swept)
               : 0;
  double flux = 0;
  for (int k = 0; k < solver->mesh->dim; k++) {
    double u = solver->primitive.velocity[k][face->cell];
    if (face->rule.pressure == PANTA_BC_ANY_PRESSURE)
      u += theta * (face->velocity[k] - u);
    flux += u * (face->normal[k] + (2 * theta - 1) * (at_end[k] - face->normal[k]));
  }
  return flux;
}

/* The flow must meet a wall's velocity at the end of the step, yet be compressed by just the volume
 * that the walls sweep. The net difference goes to the faces in proportion to their own. */
static void match_swept_volume(panta_solver *solver) {
  const panta_boundary_face *faces = solver->boundary;
  double sums[2] = {0};
  for (panta_index f = 0; f < solver->mesh->owned.boundary_faces; f++)
    if (faces[f].rule.surface == PANTA_BC_CLOSED) {
      sums[0] += faces[f].swept - solver->faces[f].volume_flux;
      sums[1] += fabs(faces[f].swept - solver->faces[f].volume_flux);
    }
  panta_ranks_sum(sums, 2);
  for (panta_index f = 0; sums[1] > 0 && f < solver->mesh->boundary_faces; f++)
    if (faces[f].rule.surface == PANTA_BC_CLOSED)
      solver->faces[f].volume_flux +=
          sums[0] / sums[1] * fabs(faces[f].swept - solver->faces[f].volume_flux);
}

void panta_boundary_start_pressure(panta_solver *solver) {
  const panta_step *step = &solver->step;
  for (panta_index f = 0; f < solver->mesh->boundary_faces; f++)
    solver->faces[f].volume_flux = volume_flux(solver, f);
  if (step->moves && !solver->has_free_surface)
    match_swept_volume(solver);

  double largest = 0;
  for (int n = 0; n < solver->problem->boundary_count; n++) {
    const panta_patch *patch = &solver->patches[n];
    for (panta_index i = 0; i < patch->fixed_count; i++) {
      const panta_index v = patch->fixed[i].vertex;
      const double stress = patch->rule.surface == PANTA_BC_FREE ? solver->surface_stress[v] : 0;
      solver->equation.dp[v] = patch->fixed[i].given_p - stress - solver->equation.p_predicted[v];
      largest = panta_max(largest, fabs(solver->equation.dp[v]));
    }
  }
  if (solver->has_fixed_pressure)
    panta_ranks_max(&largest, 1);
  solver->pressure.system.starts_at_zero = largest == 0;
  if (largest != 0)
    panta_share_vertices(solver, &solver->equation.dp, 1);
}

/* The volume that the face sweeps in the step, weighted by its j-th vertex's hat function. */
static double swept_at_vertex(const panta_step *step, const panta_boundary_face *face, int j) {
  const int dim = step->mesh->dim;
  double own = 0;
  for (int k = 0; k < dim; k++)
    own += step->ale.displacement[k][step->cell_vertex[j][face->cell]] * face->normal[k];
  return (own / dim + step->dt * face->swept) / (dim + 1);
}

static double squared_sound_speed(const panta_solver *solver, panta_index cell) {
  const panta_step *step = &solver->step;
  const double slope = step->thermodynamics.is_linear
                           ? step->thermodynamics.slope
                           : panta_face_mean(step, solver->vertex.energy_by_p, cell);
  return panta_max(1e-300, panta_cell_enthalpy(solver, cell)) /
         (solver->next.cell[0][cell] * slope);
}

/* du.n / dp in an outgoing compression wave. */
static double admittance(const panta_solver *solver, panta_index cell) {
  const panta_step *step = &solver->step;
  const double sound = squared_sound_speed(solver, cell), cs = step->material.cs;
  const double shear =
      4.0 / 3 * cs * cs / (1 + PANTA_ELASTIC_STEPS * step->dt / step->material.tau1);
  return sqrt(sound + shear) / (solver->next.cell[0][cell] * sound);
}

/* A cell that merely followed its one-sided gradient would reflect a fifth of a wave. It is drawn
 * to the velocity that left the incoming wave as it was: not wholly, so that steady flow can
 * settle, and not where the flow is supersonic or the step too long to resolve sound. */
void panta_boundary_radiate(panta_solver *solver) {
  const panta_step *step = &solver->step;
  for (panta_index f = 0; f < solver->mesh->boundary_faces; f++) {
    const panta_boundary_face *face = &solver->boundary[f];
    if (face->rule.pressure != PANTA_BC_RADIATING_PRESSURE)
      continue;
    const panta_index cell = face->cell;
    const double rho = solver->next.cell[0][cell], sound = squared_sound_speed(solver, cell);
    const double u = solver->faces[f].volume_flux / panta_dot(face->normal, face->outward);
    const double steps = step->dt * step->after.inverse_size[cell] / PANTA_RESOLVED_COURANT;
    const double part = u * u < sound ? PANTA_RADIATED_SHARE / (1 + sound * steps * steps) : 0;
    double defect =
        rho * (u + admittance(solver, cell) * panta_face_mean(step, solver->equation.dp, cell));
    for (int k = 0; k < solver->mesh->dim; k++)
      defect -= solver->next.cell[1 + k][cell] * face->outward[k];
    for (int k = 0; k < solver->mesh->dim; k++)
      solver->next.cell[1 + k][cell] += part * defect * face->outward[k];
  }
}

void panta_boundary_add_energy_flux(panta_solver *solver, panta_tally *sums) {
  const panta_step *step = &solver->step;
  const int dim = solver->mesh->dim;
  double added[2] = {0};
  for (panta_index f = 0; f < solver->mesh->boundary_faces; f++) {
    const panta_boundary_face *face = &solver->boundary[f];
    const double enthalpy = panta_max(0, panta_cell_enthalpy(solver, face->cell));
    const double carried = step->moves ? panta_cell_carried_energy(solver, face->cell) : 0;
    for (int j = 0; j < dim; j++) {
      const panta_index v = step->cell_vertex[j][face->cell];
      if (v >= solver->mesh->owned.vertices)
        continue;
      double inflow = -step->dt * enthalpy * solver->faces[f].volume_flux / dim;
      if (step->moves)
        inflow += carried * swept_at_vertex(step, face, j);
      solver->equation.rhs[v] += inflow;
      added[0] += inflow;
      if (face->rule.pressure == PANTA_BC_RADIATING_PRESSURE) {
        const double leak = step->scheme.theta * step->dt * enthalpy *
                            admittance(solver, face->cell) *
                            panta_dot(face->normal, face->outward) / dim;
        solver->equation.capacity[v] += leak;
        added[1] += leak;
      }
    }
  }
  if (solver->problem->boundary_count > 0)
    panta_ranks_sum(added, 2);
  sums->sum[PANTA_SUM_GAIN] += added[0];
  sums->sum[PANTA_SUM_RHS] += added[0];
  sums->sum[PANTA_SUM_CAPACITY] += added[1];
}
