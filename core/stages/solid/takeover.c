/* A solid that starts with the displacement of an earlier run. */
#include "stages/solid/body.h"

#include <float.h>
#include <string.h>

/* The mesh stays the shape at rest, and the walls hold the solid where it is. */
void panta_solid_take_over(panta_solid *solid) {
  const panta_given_state *given = solid->solver->problem->given;
  const panta_mesh *mesh = solid->mesh;
  for (panta_index c = 0; c < mesh->cells; c++)
    vec_store(solid->now.displacement, c, vec_load(given->displacement, c));
  panta_share_cells(solid, solid->now.displacement, solid->dim);
  for (panta_index v = 0; v < mesh->vertices; v++)
    solid->now.expansion[v] = given->point_expansion[v];
  for (panta_index e = 0; e < mesh->elements; e++)
    for (int n = 0; n < 9; n++)
      solid->distortion[n / 3][n % 3][e] = given->distortion[n][e];
  for (panta_index f = 0; f < mesh->boundary_faces; f++)
    for (int j = 0; solid->boundary[f].support != PANTA_FREE && j < solid->dim; j++)
      vec_store(
          solid->wall[j], f,
          vec_load(given->point_displacement, panta_cell_vertex(mesh, mesh->boundary_cell[f], j)));
}

/* Short against the slowest vibration, by Rayleigh's quotient, and against relaxation. */
static double smoothing_time(panta_solid *solid) {
  const panta_material *material = &solid->solver->step.material;
  double inertia = 0, gain = 0;
  for (panta_index c = 0; c < solid->mesh->owned.cells; c++) {
    const vec3 displacement = vec_load(solid->now.displacement, c);
    inertia += solid->cell_mass[c] * vec_dot(displacement, displacement);
  }
  panta_ranks_sum(&inertia, 1);
  panta_solid_measure(solid, &gain);
  const double slow = fmin(sqrt(inertia / (2 * solid->strain_energy)), material->tau1 / 6);
  return fmin(PANTA_SMOOTHED_CELLS * solid->solver->problem->given->cell_size / material->cs,
              PANTA_SMOOTHED_PHASE * slow);
}

/* An interpolated displacement has kinks, which would ring and shorten every step. This solves
 * m (a + x / tau^2) = forces for the change x, with the earlier run's acceleration a: modes faster
 * than 1 / tau come into balance, and slower ones stay. */
panta_status panta_solid_smooth_start(panta_solid *solid, panta_error *error) {
  const panta_mesh *mesh = solid->mesh;
  const panta_given_state *given = solid->solver->problem->given;
  panta_solid_stage *stage = &solid->stage;
  for (int pass = 0; pass < PANTA_SMOOTHINGS && given->cell_size > 0 && !solid->is_static; pass++) {
    const double tau = stage->tau = smoothing_time(solid);
    stage->elapsed = DBL_MIN; /* no time passes, but this is a stage with inertia */
    for (panta_index c = 0; c < mesh->owned.cells; c++) {
      const vec3 velocity = vec_load(solid->now.velocity, c);
      vec_store(stage->increment, c, vec_times(-tau, velocity));
      vec_store(stage->velocity, c, vec_add(velocity, -tau, vec_load(given->acceleration, c)));
    }
    for (panta_index e = 0; solid->relaxes && e < mesh->elements; e++)
      stage->distortion[e] = panta_stored_distortion(solid, e);
    PANTA_TRY(panta_solid_move_walls(solid, error));
    if (panta_solid_solve(solid, error) != PANTA_OK) {
      panta_error_prefix(error, "%s: the earlier displacement does not fit this mesh: ",
                         solid->solver->problem->initial.origin);
      return PANTA_BAD_INPUT;
    }
    for (int k = 0; k < solid->dim; k++)
      memcpy(solid->now.displacement[k], solid->trial.displacement[k],
             mesh->cells * sizeof(double));
    memcpy(solid->now.p, solid->trial.p, mesh->vertices * sizeof(double));
    memcpy(solid->now.expansion, solid->trial.expansion, mesh->vertices * sizeof(double));
    PANTA_TRY(panta_solid_stand_still(solid, error));
  }
  return PANTA_OK;
}

panta_status panta_solid_show_displaced(panta_solid *solid, panta_error *error) {
  if (solid->solver->step.moves)
    PANTA_TRY(panta_measure_mesh(solid->solver, error));
  panta_solid_publish(solid);
  return panta_recover_anew(solid->solver, error);
}
