/* Stage 1: moves the mesh. Reads `now`. Writes the positions, the step's geometry and `ale`, and
 * the pressure that transport feels, with its gradient. */
#include "stages/motion/motion.h"

#include "stages/diffusion/diffusion.h"
#include "stages/place.h"

#include <string.h>

static void declare_fields(panta_solver *solver) {
  static const char *const axes[] = {"x", "y", "z"};
  static const char *const smoothers[] = {"smoother_x", "smoother_y", "smoother_z"};
  enum {
    IN_STAGE = PANTA_IN_MESH_VELOCITY | PANTA_IN_MOVE,
    FROM_MOVE = PANTA_IN_MOVE | PANTA_IN_TRANSPORT | PANTA_IN_PICARD | PANTA_IN_CORRECT
  };
  panta_mesh *mesh = solver->mesh;
  panta_motion *motion = solver->motion;
  for (int k = 0; k < mesh->dim && k < 3; k++) {
    PANTA_DECLARE(solver, axes[k], POINTS, STORED, &mesh->position[k]);
    PANTA_DECLARE(solver, smoothers[k], CACHE, STORED, &motion->smoother[k].memory,
                  .length = motion->smoother[k].memory_size);
  }
  PANTA_DECLARE(solver, "last_position", POINTS, DERIVED, motion->last_position, .is_vector = true);
  PANTA_DECLARE(solver, "last_displacement", VERTICES, DERIVED, motion->last_displacement,
                .is_vector = true);
  PANTA_DECLARE(solver, "slides", VERTICES, DERIVED, motion->is_free, .is_vector = true);
  PANTA_DECLARE(solver, "mesh_velocity", VERTICES, SCRATCH, motion->velocity, .phases = IN_STAGE,
                .is_vector = true);
  PANTA_DECLARE(solver, "mid_position", VERTICES, SCRATCH, motion->mid_position,
                .phases = PANTA_IN_MESH_VELOCITY, .is_vector = true);
  PANTA_DECLARE(solver, "smoother_weight", VERTICES, SCRATCH, &motion->smoother_weights.sum,
                .phases = PANTA_IN_MESH_VELOCITY, .length = panta_p1_entries(&solver->p1));
  PANTA_DECLARE(solver, "smoother_mass", VERTICES, SCRATCH, &motion->smoother_mass,
                .phases = PANTA_IN_MESH_VELOCITY);
  PANTA_DECLARE(solver, "smoother_source", VERTICES, SCRATCH, motion->source,
                .phases = PANTA_IN_MESH_VELOCITY, .is_vector = true);
  if (motion->uses_flow) {
    PANTA_DECLARE(solver, "velocity_weight", CELLS, SCRATCH, &motion->velocity_weight,
                  .phases = PANTA_IN_MESH_VELOCITY);
    PANTA_DECLARE(solver, "weighted_velocity", CELLS, SCRATCH, &motion->weighted_velocity,
                  .phases = PANTA_IN_MESH_VELOCITY,
                  .length = PANTA_PACKED_VECTOR(mesh->dim) * (size_t)mesh->cells);
    PANTA_DECLARE(solver, "material_velocity", VERTICES, SCRATCH, motion->material_velocity,
                  .phases = PANTA_IN_MESH_VELOCITY, .is_vector = true);
  }
  PANTA_DECLARE(solver, "pressure_drift", VERTICES, SCRATCH, &motion->drift.sum,
                .phases = PANTA_IN_MOVE);
  PANTA_DECLARE(solver, "p_predicted", VERTICES, SCRATCH, &motion->p_predicted,
                .phases = FROM_MOVE);
  PANTA_DECLARE(solver, "p_explicit", VERTICES, SCRATCH, &motion->p_explicit, .phases = FROM_MOVE);
  if (solver->has_free_surface)
    panta_surface_declare(solver);
}

panta_status panta_motion_create(panta_solver *solver, panta_error *error) {
  const panta_mesh *mesh = solver->mesh;
  panta_motion *motion = solver->motion = PANTA_ARRAY(&solver->pool, panta_motion, 1);
  PANTA_TRY(panta_ranks_check_pool(&solver->pool, "the mesh motion", error));
  motion->uses_flow = solver->problem->motion.is->meshmotion.flags & PANTA_MOTION_USES_FLOW;
  for (int k = 0; k < mesh->dim; k++)
    panta_linear_create(&solver->p1, PANTA_SOLVE_AUTO, panta_smoothing_tolerance(solver),
                        solver->linear_work, &solver->pool, &motion->smoother[k]);
  motion->drift = panta_p1_sums(&solver->p1.corners, NULL, &solver->pool);
  motion->smoother_weights = panta_p1_sums(&solver->p1.edges, NULL, &solver->pool);
  motion->field = panta_field_buffers(&solver->problem->motion, mesh->vertices, &solver->pool);
  declare_fields(solver);
  PANTA_TRY(panta_ranks_check_pool(&solver->pool, "the mesh motion", error));
  for (int k = 0; k < mesh->dim; k++)
    for (panta_index v = 0; v < mesh->vertices; v++)
      motion->is_free[k][v] = 1;
  PANTA_TRY(panta_constraints_create(solver, error));
  if (solver->has_free_surface)
    panta_surface_start(solver);
  return PANTA_OK;
}

void panta_motion_free(panta_motion *motion) {
  for (int k = 0; k < 3; k++)
    panta_linear_free(&motion->smoother[k]);
}

/* Measures the mesh as the last accepted step left it. */
static panta_status measure_again(panta_solver *solver, panta_error *error) {
  const double dt = solver->step.dt;
  solver->step.dt = solver->progress.steps ? solver->progress.dt : 1;
  const panta_status status = panta_measure_mesh(solver, error);
  solver->step.dt = dt;
  return status;
}

panta_status panta_motion_resume(panta_solver *solver, panta_error *error) {
  for (int k = 0; k < solver->mesh->dim; k++)
    PANTA_TRY(panta_linear_resume(&solver->motion->smoother[k], error));
  return measure_again(solver, error) == PANTA_OK ? PANTA_OK : PANTA_BAD_INPUT;
}

static void project_material_velocity(panta_solver *solver) {
  const panta_step *step = &solver->step;
  const int dim = solver->mesh->dim;
  const panta_material_velocity_job job = {
      .step = step,
      .in = {.rho = solver->now.cell[0],
             .velocity = solver->primitive.velocity,
             .pressure_gradient = solver->pressure_gradient},
      .out = {.weight = solver->motion->velocity_weight,
              .weighted = solver->motion->weighted_velocity,
              .at_vertices = solver->motion->material_velocity}};
  panta_over_cells(solver, solver->kernels->weigh_mid_step_velocity, &job);
  const bool is_forced = step->has_gravity || step->forcing.has_sources;
  for (panta_index f = 0; f < solver->mesh->boundary_faces; f++) {
    const panta_index c = solver->boundary[f].cell;
    const double factor =
        is_forced ? 0.5 * step->dt * job.out.weight[c] / solver->now.cell[0][c] : 0;
    double *weighted = &job.out.weighted[(size_t)PANTA_PACKED_VECTOR(dim) * c];
    for (int k = 0; k < dim; k++)
      weighted[k] =
          PANTA_BOUNDARY_WEIGHT * (weighted[k] - factor * solver->boundary[f].reaction[k]);
    job.out.weight[c] *= PANTA_BOUNDARY_WEIGHT;
  }
  panta_over_owned_vertices(solver, solver->kernels->project_velocity, &job);
}

static panta_status evaluate_fields(panta_solver *solver, panta_error *error) {
  const panta_motion *motion = solver->motion;
  const panta_instance *plugin = &solver->problem->motion;
  for (int n = 0; n < plugin->param_count; n++)
    PANTA_TRY(panta_field_evaluate(&plugin->fields[n], solver->mesh->owned.vertices,
                                   (const double *const *)motion->mid_position,
                                   solver->progress.time + 0.5 * solver->step.dt, motion->field[n],
                                   error));
  return panta_constraints_update(solver, error);
}

static panta_status ask_plugin(panta_solver *solver, panta_error *error) {
  panta_motion *motion = solver->motion;
  const panta_mesh *mesh = solver->mesh;
  const panta_instance *plugin = &solver->problem->motion;
  const double dt = solver->step.dt, time = solver->progress.time;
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
      motion->mid_position[k][v] =
          mesh->position[k][v] + ahead * solver->step.ale.displacement[k][v];
      motion->velocity[k][v] = 0;
    }
    task.position[k] = mesh->position[k];
    task.material_velocity[k] = motion->material_velocity[k];
    task.velocity[k] = motion->velocity[k];
  }
  if (motion->uses_flow)
    project_material_velocity(solver);
  PANTA_TRY(panta_ranks_agree(evaluate_fields(solver, error), error));
  panta_constraints_measure(solver, ahead);

  motion->keeps_curves = false;
  motion->smoother_status = PANTA_OK;
  motion->error = error;
  const bool has_succeeded = plugin->is->meshmotion.move(plugin->self, &task);
  return panta_motion_end_task(solver, has_succeeded);
}

static void displace_vertices(panta_solver *solver) {
  panta_motion *motion = solver->motion;
  panta_step *step = &solver->step;
  const panta_mesh *mesh = solver->mesh;
  for (int k = 0; k < mesh->dim; k++) {
    PANTA_SWAP(double *, step->ale.displacement[k], motion->last_displacement[k]);
    memcpy(motion->last_position[k], mesh->position[k], (size_t)mesh->points * sizeof(double));
  }
  panta_constraints_impose(solver, motion->velocity);
  for (int pass = 0; mesh->whole.boundary_faces > 0 && pass < PANTA_NORMAL_PASSES; pass++) {
    for (panta_index n = 0; n < motion->constraint_count; n++)
      for (int k = 0; k < mesh->dim; k++)
        step->ale.displacement[k][motion->constraints[n].vertex] =
            step->dt * motion->velocity[k][motion->constraints[n].vertex];
    panta_constraints_measure(solver, 0.5);
    panta_constraints_impose(solver, motion->velocity);
  }

  for (int k = 0; k < mesh->dim; k++) {
    double *x = mesh->position[k];
    const double *last = motion->last_position[k], period = mesh->period[k];
    /* The displacement is what the rounded positions show, so that volumes and sweeps agree. */
#pragma omp parallel for simd schedule(static)
    for (panta_index v = 0; v < mesh->vertices; v++) {
      x[v] = last[v] + step->dt * motion->velocity[k][v];
      step->ale.displacement[k][v] = x[v] - last[v];
    }
    for (panta_index image = mesh->vertices; image < mesh->points; image++) {
      const panta_index v = mesh->point_vertex[image];
      x[image] = x[v] + (period > 0 ? period * round((last[image] - last[v]) / period) : 0);
    }
  }
}

/* A moving vertex sees p change by s = displacement . grad p. Transport feels p + s/2, the
 * pressure at the mid-step positions, and the step solves for the change beyond p + s. */
static void predict_pressure(panta_solver *solver) {
  panta_motion *motion = solver->motion;
  panta_step *step = &solver->step;

#pragma omp parallel for simd schedule(static)
  for (panta_index v = 0; v < solver->mesh->owned.vertices; v++) {
    const double drift = motion->drift.sum[v] / step->after.vertex_mass[v];
    motion->p_predicted[v] = solver->now.p[v] + drift;
    motion->p_explicit[v] = solver->now.p[v] + 0.5 * drift;
  }
  panta_surface_set_pressure(solver);
  panta_share_vertices(solver, (double *[]){motion->p_predicted, motion->p_explicit}, 2);
  solver->equation.p_predicted = motion->p_predicted;
  solver->equation.p_explicit = motion->p_explicit;
  panta_find_pressure_gradient(solver, motion->p_explicit, true);
  if (panta_is_viscous(solver))
    panta_viscosity_absorb_imbalance(solver);
}

panta_status panta_stage_move_mesh(panta_solver *solver, panta_error *error) {
  panta_begin_phase(&solver->fields, PANTA_IN_MESH_VELOCITY);
  PANTA_TRY(ask_plugin(solver, error));
  panta_begin_phase(&solver->fields, PANTA_IN_MOVE);
  displace_vertices(solver);
  PANTA_SWAP(panta_geometry, solver->step.before, solver->step.after);
  solver->motion->has_moved = true;
  PANTA_TRY(panta_measure_moved_mesh(solver, solver->motion->drift, error));
  predict_pressure(solver);
  return PANTA_OK;
}

void panta_motion_end_step(panta_solver *solver, bool is_accepted) {
  panta_motion *motion = solver->motion;
  const panta_mesh *mesh = solver->mesh;
  if (!is_accepted && motion->has_moved) {
    for (int k = 0; k < mesh->dim; k++) {
      PANTA_SWAP(double *, solver->step.ale.displacement[k], motion->last_displacement[k]);
      memcpy(mesh->position[k], motion->last_position[k], (size_t)mesh->points * sizeof(double));
    }
    panta_error none; /* this mesh has been measured before */
    measure_again(solver, &none);
  }
  motion->has_moved = false;
}

panta_status panta_motion_check_mesh(const panta_solver *solver, panta_error *error) {
  const double inverse_size = solver->cells.max[PANTA_MAX_INVERSE_SIZE];
  if (inverse_size < PANTA_COLLAPSE * solver->initial_inverse_size)
    return PANTA_OK;
  panta_index cell = 0;
  while (cell < solver->mesh->owned.cells && solver->step.after.inverse_size[cell] < inverse_size)
    cell++;
  if (cell == solver->mesh->owned.cells)
    return panta_ranks_agree(PANTA_OK, error);
  const panta_index element =
      panta_slot_element(solver->mesh->cell_slot[solver->step.after.cell_share[cell] > 0.5][cell]);
  panta_error_set(error, "%s has collapsed, and is about to turn inside out" PANTA_TANGLING_ADVICE,
                  panta_place_element(solver->mesh, element).text);
  return panta_ranks_agree(PANTA_FAILED, error);
}
