/* Keeps the step's geometry in line with the mesh's positions. */
#include "mesh/geometry.h"
#include "stages/gravity/gravity.h"
#include "stages/place.h"
#include "stages/stages.h"

static double offset_of(const panta_step *step, int axis, panta_index slot) {
  const int face = panta_slot_face(slot);
  const panta_index element = panta_slot_element(slot);
  if (face > 0)
    return step->after.offset[face - 1][axis][element];
  double sum = 0;
  for (int j = 0; j < step->mesh->dim; j++)
    sum -= step->after.offset[j][axis][element];
  return sum;
}

/* The kernels take a stencil's spans as r_j + sum r. These offsets make them run from the boundary
 * cell's node to the far nodes of the neighbouring element. */
static void measure_second_stencil(panta_solver *solver, panta_index face) {
  const panta_step *step = &solver->step;
  const panta_mesh *mesh = solver->mesh;
  const int dim = mesh->dim;
  const panta_index own = mesh->cell_slot[0][mesh->boundary_cell[face]];
  const panta_index near = solver->faces[face].stencil;
  const panta_index between = mesh->element_cell[panta_slot_face(near)][panta_slot_element(near)];
  const panta_index far = mesh->cell_slot[mesh->cell_slot[0][between] == near][between];
  for (int k = 0; k < dim; k++) {
    const double shift = (offset_of(step, k, near) - offset_of(step, k, own)) / (dim + 1);
    for (int j = 0; j < dim; j++) {
      const panta_index slot = panta_slot(panta_slot_element(far), j + (j >= panta_slot_face(far)));
      step->after.offset[j][k][step->stride + face] = offset_of(step, k, slot) + shift;
    }
  }
}

static void measure_boundary_faces(const void *context, panta_index begin, panta_index end,
                                   panta_tally *tally) {
  panta_solver *solver = (panta_solver *)context;
  const panta_step *step = &solver->step;
  (void)tally;
  for (panta_index f = begin; f < end; f++) {
    panta_boundary_face *face = &solver->boundary[f];
    double *at_end = solver->faces[f].end_normal;
    measure_second_stencil(solver, f);
    panta_cell_node(solver->mesh, solver->mesh->boundary_cell[f], solver->faces[f].node);
    panta_face_normal(solver, f, 0, at_end);
    double at_start[3], halfway[3];
    panta_face_normal(solver, f, step->moves ? -1 : 0, at_start);
    panta_face_normal(solver, f, step->moves ? -0.5 : 0, halfway);
    face->swept = 0;
    for (int k = 0; k < solver->mesh->dim; k++) {
      face->outward[k] = at_end[k] / sqrt(panta_dot(at_end, at_end));
      face->normal[k] = halfway[k] + (at_start[k] + at_end[k] - 2 * halfway[k]) / 6;
      if (step->moves)
        face->swept += step->ale.node_velocity[k][face->cell] * face->normal[k];
    }
  }
}

void panta_face_normal(const panta_solver *solver, panta_index face, double steps,
                       double normal[3]) {
  const panta_mesh *mesh = solver->mesh;
  const panta_index slot = mesh->cell_slot[0][mesh->boundary_cell[face]];
  const int opposite = panta_slot_face(slot);
  double edge[2][3] = {{0}, {0, 0, 1}};
  const panta_index e = panta_slot_element(slot), first = opposite == 0;
  for (int j = 1; j < mesh->dim; j++) {
    const int a = j + (j >= opposite);
    for (int k = 0; k < mesh->dim; k++) {
      const double *x = mesh->position[k], *moved = solver->step.ale.displacement[k];
      edge[j - 1][k] = x[mesh->element_point[a][e]] - x[mesh->element_point[first][e]];
      if (steps != 0)
        edge[j - 1][k] +=
            steps * (moved[mesh->element_vertex[a][e]] - moved[mesh->element_vertex[first][e]]);
    }
  }
  const double factor = (opposite % 2 ? -1.0 : 1.0) / (mesh->dim - 1);
  for (int k = 0; k < 3; k++)
    normal[k] = factor * (edge[0][(k + 1) % 3] * edge[1][(k + 2) % 3] -
                          edge[0][(k + 2) % 3] * edge[1][(k + 1) % 3]);
}

static panta_status name_inverted_element(const panta_solver *solver, panta_error *error) {
  panta_index worst = 0;
  double least = INFINITY;
  for (panta_index e = 0; e < solver->mesh->owned.elements; e++) {
    const double volume = panta_element_simplex(solver->mesh, e).volume;
    if (!(volume >= least)) {
      least = volume;
      worst = e;
    }
  }
  double deepest = -least;
  panta_ranks_max(&deepest, 1);
  panta_error_set(error, "%s turns inside out%s", panta_place_element(solver->mesh, worst).text,
                  solver->step.moves ? PANTA_TANGLING_ADVICE : "");
  return panta_ranks_agree(deepest == -least || isnan(least) ? PANTA_FAILED : PANTA_OK, error);
}

static panta_status measure(panta_solver *solver, bool has_just_moved, panta_sums drift_sums,
                            panta_error *error) {
  const panta_mesh *mesh = solver->mesh;
  panta_step *step = &solver->step;
  const panta_index far = panta_whole_groups(mesh->near.elements);
  panta_measure_job job = {.step = step,
                           .in = {.has_just_moved = has_just_moved,
                                  .p = solver->now.p,
                                  .rho = solver->now.cell[0],
                                  .bulk_modulus = solver->primitive.bulk_modulus},
                           .out = {.geometry = &step->after,
                                   .ale = &step->ale,
                                   .mass_sums = solver->equation.rhs_sums,
                                   .drift_sums = drift_sums}};
  job.out.mass_sums.sum = step->after.vertex_mass; /* one plan and one spill serve both */
  panta_tally seen = panta_over_blocks(solver, solver->kernels->measure_block, &job);
  if (far < mesh->elements)
    panta_over_span(far, mesh->elements, solver->kernels->measure_far_elements, &job);
  panta_p1_add_spills(&solver->p1, &job.out.mass_sums);
  if (has_just_moved)
    panta_p1_add_spills(&solver->p1, &drift_sums);
  panta_ranks_sum(seen.sum, PANTA_TALLY_SIZE);
  if (seen.sum[PANTA_SUM_FAULTS] > 0)
    return name_inverted_element(solver, error);
  if (step->potential.exists)
    panta_gravity_measure_potential(solver);
  panta_over_ranges(mesh->boundary_faces, measure_boundary_faces, solver);
  return PANTA_OK;
}

panta_status panta_measure_mesh(panta_solver *solver, panta_error *error) {
  return measure(solver, false, (panta_sums){0}, error);
}

panta_status panta_measure_moved_mesh(panta_solver *solver, panta_sums drift_sums,
                                      panta_error *error) {
  return measure(solver, true, drift_sums, error);
}

void panta_project_to_vertices(panta_solver *solver, const double *at_cells, double *at_vertices) {
  panta_over_ranges(solver->mesh->owned.vertices, solver->kernels->project_to_vertices,
                    &(panta_projection_job){&solver->step, .in = {at_cells}, .out = {at_vertices}});
}
