/* Stage 1: moves the mesh. */
#include "stages/motion/motion.h"

#include "stages/place.h"

#include <string.h>

/* Passes that fit the boundaries' normals to mid-step, so that they sweep the intended volume. */
enum { NORMAL_PASSES = 3 };

/* The mesh is beyond saving when its smallest cell has shrunk by this factor. */
#define COLLAPSE 500

static double *vertex_array(panta_solver *solver) {
  return PANTA_ARRAY(&solver->pool, double, solver->mesh->vertices);
}

panta_status panta_motion_create(panta_solver *solver, panta_error *error) {
  const panta_mesh *mesh = solver->mesh;
  panta_motion *motion = solver->motion = PANTA_ARRAY(&solver->pool, panta_motion, 1);
  PANTA_TRY(panta_ranks_check_pool(&solver->pool, "the mesh motion", error));
  const bool uses_flow = solver->problem->motion.is->meshmotion.flags & PANTA_MOTION_USES_FLOW;
  if (uses_flow)
    solver->flow.weighted_velocity =
        PANTA_ARRAY(&solver->pool, double,
                    (size_t)panta_packed_vector_size(mesh->dim) * (mesh->cells + PANTA_GROUP));
  for (int k = 0; k < mesh->dim; k++) {
    motion->velocity[k] = vertex_array(solver);
    motion->mid_position[k] = vertex_array(solver);
    motion->last_displacement[k] = vertex_array(solver);
    motion->last_position[k] = PANTA_ARRAY(&solver->pool, double, mesh->points);
    if (uses_flow)
      solver->flow.material_velocity[k] = vertex_array(solver);
    motion->is_free[k] = vertex_array(solver);
    motion->source[k] = vertex_array(solver);
    for (panta_index v = 0; motion->is_free[k] && v < mesh->vertices; v++)
      motion->is_free[k][v] = 1;
    panta_linear_create(&solver->p1, PANTA_SOLVE_AUTO, panta_smoothing_tolerance(solver),
                        solver->linear_work, &solver->pool, &motion->smoother[k]);
  }
  motion->predicted = vertex_array(solver);
  motion->push_base = vertex_array(solver);
  solver->flow.drift_sums = panta_p1_sums(&solver->p1.corners, motion->predicted, &solver->pool);
  motion->field = panta_field_buffers(&solver->problem->motion, mesh->vertices, &solver->pool);
  if (solver->surface_stress) {
    panta_surface *const both[] = {&motion->surface, &motion->next_surface};
    for (int n = 0; n < 2; n++)
      *both[n] = (panta_surface){
          .flux = vertex_array(solver), .rate = vertex_array(solver), .owed = vertex_array(solver)};
  }
  PANTA_TRY(panta_ranks_check_pool(&solver->pool, "the mesh motion", error));
  PANTA_TRY(panta_guides_create(solver, error));
  if (solver->surface_stress)
    panta_surface_start(solver);
  return PANTA_OK;
}

void panta_motion_free(panta_motion *motion) {
  for (int k = 0; k < 3; k++)
    panta_linear_free(&motion->smoother[k]);
}

/* Measures the mesh as the last accepted step left it. */
static panta_status measure_again(panta_solver *solver, panta_error *error) {
  const double dt = solver->flow.dt;
  const panta_geometry spare = solver->flow.before;
  solver->flow.before = solver->flow.after;
  solver->flow.dt = solver->progress.steps ? solver->progress.dt : 1;
  const panta_status status = panta_measure_mesh(solver, error);
  solver->flow.before = spare;
  solver->flow.dt = dt;
  return status;
}

panta_status panta_motion_resume(panta_solver *solver, panta_error *error) {
  panta_share_vertices(solver, solver->flow.displacement, solver->mesh->dim);
  for (int k = 0; k < solver->mesh->dim; k++)
    PANTA_TRY(panta_linear_resume(&solver->motion->smoother[k], error));
  return measure_again(solver, error) == PANTA_OK ? PANTA_OK : PANTA_BAD_INPUT;
}

static void project_material_velocity(panta_solver *solver) {
  const panta_flow *flow = &solver->flow;
  const int dim = solver->mesh->dim;
  panta_over_cells(solver, solver->kernels->weigh_mid_step_velocity);
  for (panta_index f = 0; flow->has_gravity && f < solver->mesh->boundary_faces; f++) {
    const panta_index c = flow->boundary[f].cell;
    const double factor = 0.5 * flow->dt * flow->after.cell_volume[c] / flow->now.cell[0][c];
    for (int k = 0; k < dim; k++)
      flow->weighted_velocity[(size_t)panta_packed_vector_size(dim) * c + k] -=
          factor * flow->boundary[f].held_gradient[k];
  }
  panta_over_owned_vertices(solver, solver->kernels->project_velocity);
}

static panta_status evaluate_fields(panta_solver *solver, panta_error *error) {
  const panta_motion *motion = solver->motion;
  const panta_instance *plugin = &solver->problem->motion;
  for (int n = 0; n < plugin->param_count; n++)
    PANTA_TRY(panta_field_evaluate(&plugin->fields[n], solver->mesh->owned.vertices,
                                   (const double *const *)motion->mid_position,
                                   solver->progress.time + 0.5 * solver->flow.dt, motion->field[n],
                                   error));
  return panta_guides_update(solver, error);
}

static panta_status ask_plugin(panta_solver *solver, panta_error *error) {
  panta_motion *motion = solver->motion;
  const panta_mesh *mesh = solver->mesh;
  const panta_instance *plugin = &solver->problem->motion;
  const double dt = solver->flow.dt, time = solver->progress.time;
  const double ahead = solver->progress.steps ? 0.5 * dt / solver->progress.dt : 0;
  panta_motion_task task = {.dim = mesh->dim,
                            .count = mesh->owned.vertices,
                            .time = time,
                            .dt = dt,
                            .field = (const double *const *const *)motion->field,
                            .smooth = panta_motion_smooth,
                            .core = solver};
  for (int k = 0; k < mesh->dim; k++) {
#pragma omp parallel for simd schedule(static)
    for (panta_index v = 0; v < mesh->vertices; v++) {
      motion->mid_position[k][v] = mesh->position[k][v] + ahead * solver->flow.displacement[k][v];
      motion->velocity[k][v] = 0;
    }
    task.position[k] = mesh->position[k];
    task.material_velocity[k] = solver->flow.material_velocity[k];
    task.velocity[k] = motion->velocity[k];
  }
  if (solver->flow.weighted_velocity)
    project_material_velocity(solver);
  PANTA_TRY(panta_ranks_agree(evaluate_fields(solver, error), error));
  panta_guides_measure(solver, ahead);

  motion->keeps_curves = false;
  motion->smoother_status = PANTA_OK;
  motion->error = error;
  const bool has_succeeded = plugin->is->meshmotion.move(plugin->self, &task);
  return panta_motion_end_task(solver, has_succeeded);
}

static void displace_vertices(panta_solver *solver) {
  panta_motion *motion = solver->motion;
  panta_flow *flow = &solver->flow;
  const panta_mesh *mesh = solver->mesh;
  for (int k = 0; k < mesh->dim; k++) {
    PANTA_SWAP(double *, flow->displacement[k], motion->last_displacement[k]);
    memcpy(motion->last_position[k], mesh->position[k], (size_t)mesh->points * sizeof(double));
  }
  panta_guides_impose(solver, motion->velocity);
  for (int pass = 0; mesh->whole.boundary_faces > 0 && pass < NORMAL_PASSES; pass++) {
    for (panta_index n = 0; n < motion->guide_count; n++)
      for (int k = 0; k < mesh->dim; k++)
        flow->displacement[k][motion->guides[n].vertex] =
            flow->dt * motion->velocity[k][motion->guides[n].vertex];
    panta_guides_measure(solver, 0.5);
    panta_guides_impose(solver, motion->velocity);
  }

  for (int k = 0; k < mesh->dim; k++) {
    double *x = mesh->position[k];
    const double *last = motion->last_position[k], period = mesh->period[k];
    /* The displacement is what the rounded positions show, so that volumes and sweeps agree. */
#pragma omp parallel for simd schedule(static)
    for (panta_index v = 0; v < mesh->vertices; v++) {
      x[v] = last[v] + flow->dt * motion->velocity[k][v];
      flow->displacement[k][v] = x[v] - last[v];
    }
    for (panta_index image = mesh->vertices; image < mesh->points; image++) {
      const panta_index v = mesh->point_vertex[image];
      x[image] = x[v] + (period > 0 ? period * round((last[image] - last[v]) / period) : 0);
    }
  }
}

/* A moving vertex sees p change by s = displacement . grad p. The step pushes with p + s/2, the
 * pressure at the mid-step positions, and solves for the change beyond p + s. */
static void predict_pressure(panta_solver *solver) {
  panta_motion *motion = solver->motion;
  panta_flow *flow = &solver->flow;

#pragma omp parallel for simd schedule(static)
  for (panta_index v = 0; v < solver->mesh->owned.vertices; v++) {
    const double drift = motion->predicted[v] / flow->after.vertex_mass[v];
    motion->predicted[v] = flow->now.p[v] + drift;
    motion->push_base[v] = flow->now.p[v] + 0.5 * drift;
  }
  panta_surface_set_push(solver);
  panta_share_vertices(solver, (double *[]){motion->predicted, motion->push_base}, 2);
  flow->predicted = motion->predicted;
  flow->push_base = motion->push_base;
  flow->pushes_at_mid_step = true;
  panta_differentiate(solver, flow->push_base);
  flow->roughness = NULL;
  panta_over_cells(solver, solver->kernels->average_gradient);
}

panta_status panta_stage_move_mesh(panta_solver *solver, panta_error *error) {
  PANTA_TRY(ask_plugin(solver, error));
  displace_vertices(solver);
  PANTA_SWAP(panta_geometry, solver->flow.before, solver->flow.after);
  solver->motion->has_moved = true;
  PANTA_TRY(panta_measure_mesh(solver, error));
  predict_pressure(solver);
  return PANTA_OK;
}

void panta_motion_end_step(panta_solver *solver, bool is_accepted) {
  panta_motion *motion = solver->motion;
  const panta_mesh *mesh = solver->mesh;
  if (is_accepted) {
    PANTA_SWAP(panta_surface, motion->surface, motion->next_surface);
  } else if (motion->has_moved) {
    for (int k = 0; k < mesh->dim; k++) {
      PANTA_SWAP(double *, solver->flow.displacement[k], motion->last_displacement[k]);
      memcpy(mesh->position[k], motion->last_position[k], (size_t)mesh->points * sizeof(double));
    }
    panta_error none; /* this mesh has been measured before */
    measure_again(solver, &none);
  }
  motion->has_moved = false;
}

panta_status panta_motion_check_mesh(const panta_solver *solver, panta_error *error) {
  const double inverse_size = solver->cells.max[PANTA_MAX_INVERSE_SIZE];
  if (inverse_size < COLLAPSE * solver->initial_inverse_size)
    return PANTA_OK;
  panta_index cell = 0;
  while (cell < solver->mesh->owned.cells && solver->flow.after.inverse_size[cell] < inverse_size)
    cell++;
  if (cell == solver->mesh->owned.cells)
    return panta_ranks_agree(PANTA_OK, error);
  const panta_index element =
      panta_slot_element(solver->mesh->cell_slot[solver->flow.after.cell_share[cell] > 0.5][cell]);
  panta_error_set(error, "%s has collapsed, and is about to turn inside out",
                  panta_place_element(solver->mesh, element).text);
  return panta_ranks_agree(PANTA_FAILED, error);
}
