/* The static state under the loads of time.stop. Where Newton's method does not reach it at once,
 * the loads go there in increments: along their own history, while whatever was out of balance at
 * the start is let go in proportion. */
#include "stages/components.h"
#include "stages/solid/body.h"

#include <string.h>

/* A wall that moved alone would crush the elements beside it. So the rest repeats the last
 * increment, in the measure in which the walls do. */
static void follow_walls(const panta_solid *solid) {
  const double *last = solid->stage.last_x;
  double sums[2] = {0};
  for (panta_index f = 0; f < solid->mesh->owned.boundary_faces; f++) {
    const panta_index c = solid->mesh->boundary_cell[f];
    const vec3 whole = panta_cell_part(solid, last, c);
    const vec3 imposed = vec_add(whole, -1, panta_free_part(solid, c, whole));
    sums[0] += vec_dot(imposed, panta_cell_part(solid, solid->x, c));
    sums[1] += vec_dot(imposed, imposed);
  }
  panta_ranks_sum(sums, 2);
  if (!solid->walls_move || sums[1] == 0)
    return;
  for (panta_index c = 0; c < solid->mesh->owned.cells; c++)
    panta_set_cell_part(solid, solid->x, c,
                        vec_add(panta_cell_part(solid, solid->x, c), sums[0] / sums[1],
                                panta_free_part(solid, c, panta_cell_part(solid, last, c))));
}

static panta_status attempt_increment(panta_solid *solid, panta_error *error) {
  memset(solid->x, 0, (size_t)panta_solid_unknowns(solid) * sizeof *solid->x);
  panta_solid_begin_pressure(solid);
  PANTA_TRY(panta_solid_move_walls(solid, error));
  follow_walls(solid);
  PANTA_TRY(panta_solid_solve(solid, error));
  double most = 0;
  for (panta_index v = 0; v < solid->mesh->owned.vertices; v++)
    most = fmax(most, fabs(solid->trial.expansion[v] - solid->now.expansion[v]));
  panta_ranks_max(&most, 1);
  PANTA_REQUIRE(most <= PANTA_LARGEST_COMPRESSION, error, PANTA_FAILED,
                "the volume changes without bound");
  PANTA_REQUIRE(!solid->yields || panta_solid_measure_flow(solid).largest <= PANTA_LARGEST_FLOW,
                error, PANTA_FAILED, "the material flows without bound");
  PANTA_TRY(panta_solid_accept(solid, error));
  memcpy(solid->stage.last_x, solid->x, (size_t)panta_solid_unknowns(solid) * sizeof *solid->x);
  return PANTA_OK;
}

panta_status panta_solid_settle(panta_solid *solid, panta_error *error) {
  panta_solver *solver = solid->solver;
  panta_solid_stage *stage = &solid->stage;
  const double start = solver->progress.time, stop = solver->problem->limits.stop;
  PANTA_TRY(panta_solid_stand_still(solid, error));
  memcpy(stage->imbalance, solid->residual, (size_t)panta_solid_unknowns(solid) * sizeof(double));
  const double longest = solid->yields ? PANTA_LONGEST_PLASTIC_INCREMENT : 1;
  double share = 1;
  for (int attempt = 0; solver->progress.time < stop; attempt++) {
    const double time = solver->progress.time;
    stage->time = solver->end_time = fmin(stop, time + fmin(share, longest) * (stop - start));
    stage->elapsed = solver->step.dt = stage->time - time;
    stage->held_back = (stop - stage->time) / (stop - start);
    const panta_status status = attempt_increment(solid, error);
    if (status != PANTA_OK && (status != PANTA_FAILED || solver->is_past_retry))
      return status;
    share = stage->elapsed / (stop - start) * (status == PANTA_OK ? 1.5 : 0.5);
    if (status != PANTA_OK && (stage->elapsed < 1e-4 * (time - start) || share < 1e-9 ||
                               attempt > PANTA_MOST_INCREMENTS)) {
      const panta_error cause = *error;
      return PANTA_FAIL(error, PANTA_FAILED,
                        "time.steady: no static state is found beyond %.3g%% of the way to "
                        "time.stop: %s. The body may buckle or give way there; leave time.steady "
                        "out to follow it in time",
                        100 * (time - start) / (stop - start), cause.message);
    }
  }
  solver->progress.is_steady = true;
  return PANTA_OK;
}

/* The rigid motions: three shifts, and three turns about the axes. */
enum { MOTIONS = 6 };

static void add_constraint(double gram[MOTIONS][MOTIONS], vec3 arm, vec3 direction) {
  const vec3 moment = vec_cross(arm, direction);
  for (int i = 0; i < MOTIONS; i++)
    for (int k = 0; k < MOTIONS; k++)
      gram[i][k] += (i < 3 ? direction : moment).at[i % 3] * (k < 3 ? direction : moment).at[k % 3];
}

/* The walls hold every rigid motion if this matrix of what they do to each is regular. */
static void measure_supports(const panta_solid *solid, int component,
                             double gram[MOTIONS][MOTIONS]) {
  const panta_mesh *mesh = solid->mesh;
  const mat3 axes = mat_diagonal(1);
  double centre[4] = {0};
  for (int pass = 0; pass < 2; pass++) {
    for (panta_index f = 0; f < mesh->owned.boundary_faces; f++) {
      const panta_solid_boundary *boundary = &solid->boundary[f];
      if (boundary->support == PANTA_FREE || panta_face_component(solid->solver, f) != component)
        continue;
      for (int k = 0; pass == 0 && k < 4; k++)
        centre[k] += k < 3 ? boundary->node.at[k] : 1;
      if (pass == 0)
        continue;
      const vec3 arm =
          vec_times(1 / solid->length, vec_add(boundary->node, -1 / centre[3],
                                               (vec3){{centre[0], centre[1], centre[2]}}));
      for (int j = 0; boundary->support == PANTA_CLAMPED && j < solid->dim; j++)
        for (int k = 0; k < solid->dim; k++)
          add_constraint(
              gram, vec_add(arm, 1 / solid->length, solid->face[mesh->boundary_cell[f]].offset[j]),
              axes.row[k]);
      add_constraint(gram, arm, boundary->normal);
    }
    panta_ranks_sum(pass == 0 ? centre : *gram, pass == 0 ? 4 : MOTIONS * MOTIONS);
  }
}

/* No turn fits a mesh that is periodic across its axis. */
static bool is_possible(const panta_mesh *mesh, int motion) {
  const int axis = motion % 3;
  if (motion < 3)
    return axis < mesh->dim;
  return (mesh->dim == 3 || axis == 2) && mesh->period[(axis + 1) % 3] == 0 &&
         mesh->period[(axis + 2) % 3] == 0;
}

/* By elimination. Returns -1 if all are held. */
static int first_free_motion(const panta_mesh *mesh, double gram[MOTIONS][MOTIONS]) {
  const double negligible = 1e-9 * (gram[0][0] + gram[1][1] + gram[2][2]);
  for (int n = 0; n < MOTIONS; n++) {
    if (!is_possible(mesh, n))
      continue;
    if (!(gram[n][n] > negligible))
      return n;
    for (int i = n + 1; i < MOTIONS; i++)
      for (int k = n + 1; k < MOTIONS; k++)
        gram[i][k] -= gram[i][n] * gram[n][k] / gram[n][n];
  }
  return -1;
}

panta_status panta_solid_check_supports(const panta_solid *solid, panta_error *error) {
  const int count = solid->solver->components.count;
  for (int component = 0; component < count; component++) {
    double gram[MOTIONS][MOTIONS] = {{0}};
    measure_supports(solid, component, gram);
    const int motion = first_free_motion(solid->mesh, gram);
    const char *body = count > 1 ? "one of the bodies" : "the body";
    PANTA_REQUIRE(motion < 0, error, PANTA_BAD_INPUT,
                  "time.steady: nothing holds %s against %s %c, so it has no single static state; "
                  "clamp it with a \"wall\", add \"slip\" planes of symmetry, or leave time.steady "
                  "out",
                  body, motion < 3 ? "moving along" : "turning about", "xyz"[motion % 3]);
  }
  return PANTA_OK;
}
