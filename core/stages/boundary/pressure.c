/* The boundary's part in the pressure equation: Dirichlet values, and -dt <(H u - e V).n, z>. */
#include "stages/boundary/boundary.h"
#include "stages/components.h"

/* A wall's u.n at the part theta of the step, times the face's area. */
static double volume_flux(const panta_solver *solver, panta_index f) {
  const panta_step *step = &solver->step;
  const panta_boundary_face *face = &solver->boundary[f];
  const double *at_end = solver->faces[f].end_normal, theta = step->scheme.theta;
  if (face->rule.surface != PANTA_BC_CLOSED || !step->moves)
    return 0; /* that of a free surface will be the residual of its rows */
  return face->swept + (2 * theta - 1) * (panta_dot(face->velocity, at_end) - face->swept);
}

/* The flow must meet a wall's velocity at the end of the step, yet be compressed by just the volume
 * that the walls sweep. The net difference goes to the faces in proportion to their own. */
static void match_swept_volume(panta_solver *solver) {
  const panta_boundary_face *faces = solver->boundary;
  double(*sums)[2] = panta_component_sums(solver);
  for (panta_index f = 0; f < solver->mesh->owned.boundary_faces; f++)
    if (faces[f].rule.surface == PANTA_BC_CLOSED) {
      double *sum = sums[panta_face_component(solver, f)];
      sum[0] += faces[f].swept - solver->faces[f].volume_flux;
      sum[1] += fabs(faces[f].swept - solver->faces[f].volume_flux);
    }
  panta_ranks_sum(*sums, 2 * solver->components.count);
  for (panta_index f = 0; f < solver->mesh->boundary_faces; f++) {
    const double *sum = sums[panta_face_component(solver, f)];
    if (faces[f].rule.surface == PANTA_BC_CLOSED && sum[1] > 0)
      solver->faces[f].volume_flux +=
          sum[0] / sum[1] * fabs(faces[f].swept - solver->faces[f].volume_flux);
  }
}

void panta_boundary_start_pressure(panta_solver *solver) {
  const panta_step *step = &solver->step;
  for (panta_index f = 0; f < solver->mesh->boundary_faces; f++)
    solver->faces[f].volume_flux = volume_flux(solver, f);
  if (step->moves && !solver->has_free_surface)
    match_swept_volume(solver);

  double largest = panta_openings_fix_pressure(solver);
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
    }
  }
  panta_openings_add_energy_flux(solver, added);
  if (solver->problem->boundary_count > 0)
    panta_ranks_sum(added, 2);
  sums->sum[PANTA_SUM_GAIN] += added[0];
  sums->sum[PANTA_SUM_RHS] += added[0];
  sums->sum[PANTA_SUM_CAPACITY] += added[1];
}
