/* A mouth is a connected piece of the openings at a fixed pressure. What passes it in both
 * directions tells a feed, as of a pipe, from backflow. */
#include "stages/boundary/openings.h"

static bool is_in_mouth(const panta_boundary_face *face) {
  return face->rule.surface == PANTA_BC_OPEN && face->rule.pressure == PANTA_BC_FIXED_PRESSURE;
}

/* Gives a face's vertices their highest label. Returns whether that changes an owned one. */
static bool spread_label(const panta_solver *solver, panta_index f, double *label) {
  const panta_step *step = &solver->step;
  const panta_boundary_face *face = &solver->boundary[f];
  double highest = 0;
  bool changes = false;
  for (int j = 0; is_in_mouth(face) && j < solver->mesh->dim; j++) {
    const panta_index v = step->cell_vertex[j][face->cell];
    highest = panta_max(highest, panta_max(label[v], 1 + (double)solver->mesh->point_source[v]));
  }
  for (int j = 0; is_in_mouth(face) && j < solver->mesh->dim; j++) {
    const panta_index v = step->cell_vertex[j][face->cell];
    changes |= label[v] != highest && v < solver->mesh->owned.vertices;
    label[v] = highest;
  }
  return changes;
}

static void label_vertices(const panta_solver *solver, double *label) {
  const panta_index faces = solver->mesh->boundary_faces;
  for (bool changes = true; panta_ranks_any(changes);) {
    changes = false;
    for (panta_index n = 0; n < 2 * faces; n++)
      changes |= spread_label(solver, n < faces ? n : 2 * faces - 1 - n, label);
    panta_share_vertices(solver, &label, 1);
  }
}

/* Numbers the mouth with the highest label left, if there is one. */
static bool number_next_mouth(const panta_solver *solver, const double *label) {
  const panta_step *step = &solver->step;
  panta_openings *openings = solver->openings;
  double highest = 0;
  for (panta_index f = 0; f < solver->mesh->boundary_faces; f++)
    if (is_in_mouth(&solver->boundary[f]) && openings->face[f].mouth == 0)
      highest = panta_max(highest, label[step->cell_vertex[0][solver->boundary[f].cell]]);
  panta_ranks_max(&highest, 1);
  if (highest == 0)
    return false;
  openings->mouth_count++;
  for (panta_index f = 0; f < solver->mesh->boundary_faces; f++)
    if (is_in_mouth(&solver->boundary[f]) &&
        label[step->cell_vertex[0][solver->boundary[f].cell]] == highest)
      openings->face[f].mouth = openings->mouth_count;
  return true;
}

void panta_mouths_create(panta_solver *solver) {
  panta_pool work = {0};
  double *label = PANTA_ARRAY(&work, double, solver->mesh->vertices);
  solver->pool.exhausted |= work.exhausted;
  if (!panta_ranks_any(solver->pool.exhausted)) {
    label_vertices(solver, label);
    while (number_next_mouth(solver, label))
      continue;
    solver->openings->mouth_flux =
        PANTA_ARRAY(&solver->pool, double, 2 * solver->openings->mouth_count);
  }
  panta_pool_free(&work);
}

void panta_mouths_measure(panta_solver *solver) {
  const panta_step *step = &solver->step;
  const panta_openings *openings = solver->openings;
  if (!openings || openings->mouth_count == 0)
    return;
  for (int n = 0; n < 2 * openings->mouth_count; n++)
    openings->mouth_flux[n] = 0;
  for (panta_index f = 0; f < solver->mesh->owned.boundary_faces; f++) {
    const panta_boundary_face *face = &solver->boundary[f];
    if (openings->face[f].mouth == 0)
      continue;
    const double flux =
        panta_normal_velocity(step, &solver->now, face) * panta_face_area(face) - face->swept;
    openings->mouth_flux[2 * (openings->face[f].mouth - 1) + (flux > 0)] += fabs(flux);
  }
  panta_ranks_sum(openings->mouth_flux, 2 * openings->mouth_count);
  /* What comes back by the only opening has left by it before. */
  const double mass = solver->cells.sum[PANTA_SUM_MASS];
  if (openings->mouth_count == 1 && openings->has_only_mouths &&
      mass < (1 - PANTA_ROUNDING) * openings->initial_mass)
    openings->mouth_flux[1] = INFINITY;
}
