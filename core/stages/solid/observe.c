/* The displacement, angular momentum and strain energy, of either scheme. */
#include "stages/solid/body.h"

void panta_solver_displacement(const panta_solver *solver, panta_index vertex,
                               double displacement[3]) {
  for (int k = 0; k < 3; k++)
    displacement[k] = 0;
  for (int k = 0; k < solver->mesh->dim; k++)
    if (solver->solid)
      displacement[k] = solver->solid->vertex_displacement[k][vertex];
    else if (solver->first_position[k])
      displacement[k] = solver->mesh->position[k][vertex] - solver->first_position[k][vertex];
}

/* The implicit scheme's nodes follow their own displacement, not the vertices'. */
static vec3 node_of(const panta_solver *solver, panta_index c) {
  const panta_solid *solid = solver->solid;
  if (solid)
    return vec_add(panta_solid_first_node(solid, c), 1, vec_load(solid->now.displacement, c));
  vec3 node;
  panta_cell_node(solver->mesh, c, node.at);
  return node;
}

/* The face's energy depends on its element's F = I + H; a turn of that gives sum_k F_k x pull_k,
 * by columns. */
void panta_solver_face_couple(const panta_solver *solver, panta_index boundary_face,
                              double couple[3]) {
  const panta_solid *solid = solver->solid;
  const panta_index c = solver->mesh->boundary_cell[boundary_face];
  vec3 sum = {{0}};
  for (int k = 0; solid && k < solid->dim; k++) {
    const panta_strained_face *face = &solid->strained_face[c];
    const mat3 F =
        mat_shift(solid->strained_element[panta_slot_element(solid->mesh->cell_slot[0][c])].H, 1);
    const mat3 moment = mat_add_outer((mat3){0}, face->moment, solid->face[c].normal);
    const mat3 pull = mat_add(face->pull, 1, cofactor_derivative(moment, F));
    sum = vec_add(sum, 1, vec_cross(mat_transposed(F).row[k], mat_transposed(pull).row[k]));
  }
  for (int k = 0; k < 3; k++)
    couple[k] = sum.at[k];
}

static void sum_cells(const void *context, panta_index begin, panta_index end, panta_tally *tally) {
  const panta_solver *solver = context;
  const panta_step *step = &solver->step;
  for (panta_index c = begin; c < end; c++) {
    const double rho = solver->now.cell[0][c];
    const double mass =
        solver->solid ? solver->solid->cell_mass[c] : rho * step->after.cell_volume[c];
    const vec3 moment = vec_cross(node_of(solver, c), vec_load(solver->primitive.velocity, c));
    for (int k = 0; k < 3; k++)
      tally->sum[k] += mass * moment.at[k];
    if (solver->solid || step->material.cs == 0)
      continue;
    double state[PANTA_STATE_WIDTH];
    panta_solver_cell_state(solver, c, state);
    mat3 A;
    for (int n = 0; n < 9; n++)
      A.row[n / 3].at[n % 3] = state[PANTA_A + n];
    const double squeeze = state[PANTA_P] / (rho * panta_solver_derive(solver, state).sound_speed);
    tally->sum[3] +=
        mass * (step->material.cs * step->material.cs * shear_energy(mat_shift(A, -1)) +
                0.5 * squeeze * squeeze);
  }
}

panta_body_totals panta_solver_body_totals(const panta_solver *solver) {
  const panta_tally seen = panta_over_domain(solver->mesh->owned.cells, sum_cells, solver);
  return (panta_body_totals){{seen.sum[0], seen.sum[1], seen.sum[2]},
                             solver->solid ? solver->solid->strain_energy : seen.sum[3]};
}
