/* Makes the solid from the sampled initial state, or takes it up from a checkpoint. */
#include "stages/solid/body.h"

#define DECLARE(name, location, ...)                                                               \
  PANTA_DECLARE(solid->solver, name, location, STORED, __VA_ARGS__, .is_optional = true)

static double *new_array(const panta_solid *solid, size_t count) {
  return PANTA_ARRAY(&solid->solver->pool, double, count);
}

static void new_vector(const panta_solid *solid, double *arrays[3], size_t count) {
  for (int k = 0; k < solid->dim; k++)
    arrays[k] = new_array(solid, count);
}

static void declare_stored(panta_solid *solid) {
  panta_pool *pool = &solid->solver->pool;
  panta_solid_state *now = &solid->now;
  DECLARE("solid_displacement", CELLS, now->displacement, .is_vector = true);
  DECLARE("solid_velocity", CELLS, now->velocity, .is_vector = true);
  DECLARE("solid_acceleration", CELLS, now->acceleration, .is_vector = true);
  DECLARE("solid_load", CELLS, now->load, .is_vector = true);
  DECLARE("solid_mass", CELLS, &solid->cell_mass);
  DECLARE("solid_mass", ELEMENTS, &solid->element_mass);
  DECLARE("solid_rho", VERTICES, &solid->vertex_rho);
  DECLARE("solid_expansion", VERTICES, &now->expansion);
  DECLARE("solid_heating", VERTICES, &now->heating);
  DECLARE("solid_owed_heat", VERTICES, &solid->owed_heat);
  DECLARE("solid", RUN, &solid->numbers, .length = PANTA_SOLID_NUMBERS);
  DECLARE("solid_kept_displacement", CELLS, solid->kept_displacement, .is_vector = true);
  DECLARE("solid_kept_normal", BOUNDARY_FACES, solid->kept_normal, .is_vector = true);
  DECLARE("solid_kept_stress", CELLS, &solid->kept_stress);
  DECLARE("solid_kept_compliance", VERTICES, &solid->kept_compliance);
  for (int i = 0; i < 3; i++)
    for (int k = 0; k < 3; k++) {
      DECLARE(panta_pool_format(pool, "solid_A%d%d", i + 1, k + 1), ELEMENTS,
              &solid->distortion[i][k]);
      if (solid->is_inelastic)
        DECLARE(panta_pool_format(pool, "solid_jump%d%d", i + 1, k + 1), CELLS,
                &solid->relaxed_jump[i][k]);
    }
  for (int j = 0; j < solid->dim; j++)
    DECLARE(panta_pool_format(pool, "solid_wall%d", j + 1), BOUNDARY_FACES, solid->wall[j],
            .is_vector = true);
  if (solid->yields) {
    DECLARE("solid_plastic_strain", ELEMENTS, &solid->plastic_strain);
    DECLARE("solid_plastic_rate", ELEMENTS, &solid->plastic_rate);
    DECLARE("solid_kept_share", ELEMENTS, &solid->kept_share);
  }
  now->p = solid->solver->now.p;
}

static void allocate_work(panta_solid *solid) {
  const panta_mesh *mesh = solid->mesh;
  panta_pool *pool = &solid->solver->pool;
  const panta_index unknowns = panta_solid_unknowns(solid);
  double **const at_cells[] = {solid->trial.displacement, solid->trial.velocity,
                               solid->trial.acceleration, solid->trial.load,
                               solid->stage.increment,    solid->stage.velocity,
                               solid->middle_velocity};
  double **const at_vertices[] = {
      &solid->trial.p,       &solid->trial.expansion,  &solid->trial.heating,
      &solid->compliance,    &solid->first_compliance, &solid->first_p_by_heat,
      &solid->vertex_volume, &solid->vertex_number,    &solid->wall_curvature};
  double **const vectors[] = {&solid->x, &solid->residual, &solid->probe, &solid->scratch,
                              &solid->weight};
  for (size_t n = 0; n < sizeof at_cells / sizeof *at_cells; n++)
    new_vector(solid, at_cells[n], mesh->cells);
  for (size_t n = 0; n < sizeof at_vertices / sizeof *at_vertices; n++)
    *at_vertices[n] = new_array(solid, mesh->vertices);
  for (size_t n = 0; n < sizeof vectors / sizeof *vectors; n++)
    *vectors[n] = new_array(solid, unknowns);
  for (int n = 0; n < 9; n++)
    solid->apex_strain[n / 3][n % 3] = new_array(solid, mesh->vertices);
  new_vector(solid, solid->vertex_displacement, mesh->vertices);
  solid->element = PANTA_ARRAY(pool, panta_solid_element, mesh->elements);
  solid->face = PANTA_ARRAY(pool, panta_solid_face, mesh->near.cells);
  solid->boundary_of = PANTA_ARRAY(pool, panta_index, mesh->near.cells);
  solid->boundary = PANTA_ARRAY(pool, panta_solid_boundary, mesh->boundary_faces);
  solid->strained_element = PANTA_ARRAY(pool, panta_strained_element, mesh->elements);
  solid->strained_face = PANTA_ARRAY(pool, panta_strained_face, mesh->near.cells);
  solid->slot_start = PANTA_ARRAY(pool, panta_index, mesh->vertices + 2);
  solid->slots = PANTA_ARRAY(pool, panta_index, (size_t)(solid->dim + 1) * mesh->near.elements);
  if (solid->is_static) {
    solid->stage.imbalance = new_array(solid, unknowns);
    solid->stage.last_x = new_array(solid, unknowns);
  }
  if (solid->relaxes) {
    solid->stage.distortion = PANTA_ARRAY(pool, mat3, mesh->elements);
    solid->relaxation = PANTA_ARRAY(pool, mat3, mesh->elements);
  }
  if (solid->yields)
    solid->flow = PANTA_ARRAY(pool, panta_plastic_flow, mesh->elements);
  if (solid->solver->sources) {
    new_vector(solid, solid->source_force, mesh->cells);
    solid->source_heat = new_array(solid, mesh->cells);
  }
  solid->gmres = (panta_gmres){.length = unknowns, .weight = solid->weight};
  panta_gmres_allocate(&solid->gmres, pool);
}

static void list_slots(const panta_solid *solid) {
  const panta_mesh *mesh = solid->mesh;
  for (panta_index e = 0; e < mesh->near.elements; e++)
    for (int a = 0; a <= solid->dim; a++)
      solid->slot_start[mesh->element_vertex[a][e] + 2]++;
  for (panta_index v = 0; v < mesh->vertices; v++)
    solid->slot_start[v + 2] += solid->slot_start[v + 1];
  for (panta_index e = 0; e < mesh->near.elements; e++)
    for (int a = 0; a <= solid->dim; a++)
      solid->slots[solid->slot_start[mesh->element_vertex[a][e] + 1]++] = panta_slot(e, a);
}

static vec3 vec_of(const double x[3]) {
  return (vec3){{x[0], x[1], x[2]}};
}

/* The integral of a linear jump's square is area sum |jump|^2 / (d (d + 1)). */
static void measure_face(const panta_solid *solid, panta_index c) {
  const int dim = solid->dim, a = panta_slot_face(solid->mesh->cell_slot[0][c]);
  const panta_simplex simplex =
      panta_element_simplex(solid->mesh, panta_slot_element(solid->mesh->cell_slot[0][c]));
  panta_solid_face *face = &solid->face[c];
  for (int j = 0; j < dim; j++)
    for (int n = 0; n < dim; n++)
      face->offset[j] = vec_add(
          face->offset[j], 1.0 / dim,
          vec_add(vec_of(simplex.corner[j + (j >= a)]), -1, vec_of(simplex.corner[n + (n >= a)])));
  face->normal = vec_of(simplex.normal[a]);
  face->penalty = (dim == 2 ? PANTA_JUMP_PENALTY_2D
                            : PANTA_JUMP_PENALTY_3D * sqrt(0.5 * vec_length(face->normal))) /
                  (dim * (dim + 1));
  face->shape = 1;
  for (int j = 0; dim == 3 && j < 3; j++)
    face->shape =
        fmax(face->shape, vec_length(vec_add(face->offset[j], -1, face->offset[(j + 1) % 3])) /
                              sqrt(2 * vec_length(face->normal)));
  face->volume = solid->solver->step.after.cell_volume[c];
  solid->boundary_of[c] = -1;
}

static void measure_mesh(panta_solid *solid) {
  const panta_mesh *mesh = solid->mesh;
  const panta_solver *solver = solid->solver;
  for (panta_index e = 0; e < mesh->elements; e++) {
    const panta_simplex simplex = panta_element_simplex(mesh, e);
    solid->element[e].volume = simplex.volume;
    for (int a = 0; a <= solid->dim; a++) {
      solid->element[e].gradient[a] = vec_times(1 / simplex.volume, vec_of(simplex.normal[a]));
      solid->vertex_volume[mesh->element_vertex[a][e]] += simplex.volume / (solid->dim + 1);
    }
  }
  for (panta_index c = 0; c < mesh->near.cells; c++)
    measure_face(solid, c);
  for (panta_index f = 0; f < mesh->boundary_faces; f++) {
    const panta_bc_rule rule = solver->boundary[f].rule;
    solid->boundary_of[mesh->boundary_cell[f]] = f;
    panta_cell_node(mesh, mesh->boundary_cell[f], solid->boundary[f].node.at);
    solid->boundary[f].support = rule.surface == PANTA_BC_FREE              ? PANTA_FREE
                                 : rule.velocity == PANTA_BC_WHOLE_VELOCITY ? PANTA_CLAMPED
                                                                            : PANTA_SLIDES;
  }
  for (panta_index c = 0; c < mesh->owned.cells; c++) {
    const double size = pow(solid->face[c].volume, 1.0 / solid->dim);
    const double weight = 1 / (size * size * (double)mesh->whole.cells);
    panta_set_cell_part(solid, solid->weight, c, (vec3){{weight, weight, weight}});
  }
  list_slots(solid);
}

/* An element has the mean of its cells' density and A. */
static void take_element(const panta_solid *solid, panta_index e) {
  const int corners = solid->dim + 1;
  const double volume = solid->element[e].volume;
  mat3 change = {0};
  for (int a = 0; a < corners; a++) {
    double state[PANTA_STATE_WIDTH];
    panta_solver_cell_state(solid->solver, solid->mesh->element_cell[a][e], state);
    solid->element_mass[e] += state[PANTA_RHO] * volume / corners;
    for (int n = 0; n < 9; n++)
      change.row[n / 3].at[n % 3] += (state[PANTA_A + n] - (n % 4 == 0)) / corners;
    for (int b = 0; b < corners; b++)
      if (b != a)
        solid->vertex_rho[solid->mesh->element_vertex[b][e]] +=
            state[PANTA_RHO] * volume / (corners * solid->dim);
  }
  panta_tensor_store(solid->distortion, e, mat_shift(change, 1));
}

static void take_initial_state(panta_solid *solid) {
  const panta_mesh *mesh = solid->mesh;
  const panta_solver *solver = solid->solver;
  for (panta_index c = 0; c < mesh->near.cells; c++) {
    solid->cell_mass[c] = solver->now.cell[0][c] * solid->face[c].volume;
    vec_store(solid->now.velocity, c, vec_load(solver->primitive.velocity, c));
  }
  panta_halo_exchange(mesh->halo.far_cells, solver->now.cell, solver->step.layout.count);
  for (panta_index e = 0; e < mesh->elements; e++)
    take_element(solid, e);
  for (panta_index v = 0; v < mesh->owned.vertices; v++)
    solid->vertex_rho[v] /= solid->vertex_volume[v];
}

static void survey_elements(const void *context, panta_index begin, panta_index end,
                            panta_tally *tally) {
  const panta_solid *solid = context;
  const double cs = solid->solver->step.material.cs;
  for (panta_index e = begin; e < end; e++) {
    const mat3 change = mat_shift(panta_stored_distortion(solid, e), -1);
    const double modulus = cs * cs * solid->element_mass[e] / solid->element[e].volume;
    tally->sum[0] += solid->element[e].volume;
    tally->sum[1] += solid->element_mass[e];
    for (int a = 0; a <= solid->dim; a++) {
      const double p = solid->now.p[solid->mesh->element_vertex[a][e]];
      tally->max[0] = fmax(tally->max[0], sqrt(mat_dot(change, change)) + fabs(p) / modulus);
      tally->max[1] = fmax(tally->max[1], vec_length(solid->element[e].gradient[a]) / solid->dim);
    }
  }
}

static void survey(panta_solid *solid) {
  const panta_solver *solver = solid->solver;
  const panta_material *material = &solver->step.material;
  const panta_tally seen = panta_over_domain(solid->mesh->owned.elements, survey_elements, solid);
  const double sound = solver->cells.max[PANTA_MAX_SOUND_SPEED], cs = material->cs;
  const double speed =
      fmin(sqrt(sound * sound + 4 * cs * cs / 3), PANTA_FASTEST_RESOLVED_WAVE * cs);
  solid->volume = seen.sum[0];
  solid->mass = seen.sum[1];
  solid->length = solver->control->extent;
  solid->stress_level = seen.max[0];
  solid->shortest_step = 2 * solver->problem->limits.cfl / (seen.max[1] * speed);
  solid->numbers[PANTA_SOLID_WANTED_STEP] =
      fmin(solid->shortest_step, panta_solid_wanted_phase(solid) * material->tau1 / 6);
}

static bool has_function(const panta_instance *instance) {
  for (int n = 0; n < instance->param_count; n++)
    if (instance->fields[n].function)
      return true;
  return false;
}

static void find_drives(panta_solid *solid) {
  const panta_solver *solver = solid->solver;
  const panta_problem *problem = solver->problem;
  solid->is_loose = solver->components.count == 1;
  for (int n = 0; n < problem->source_count; n++)
    solid->is_driven |= has_function(&problem->sources[n].plugin);
  for (int n = 0; n < problem->boundary_count; n++) {
    const panta_boundary *boundary = &problem->boundaries[n];
    const bool is_driven = has_function(&boundary->condition) || boundary->mesh_velocity.function;
    solid->is_driven |= is_driven;
    if (solver->patches[n].rule.surface == PANTA_BC_FREE)
      continue;
    solid->is_loose = false;
    solid->walls_move |= is_driven;
    for (panta_index i = 0; i < boundary->count; i++)
      solid->walls_move |= vec_length(vec_of(solver->boundary[boundary->faces[i]].velocity)) > 0;
  }
  solid->walls_move = panta_ranks_any(solid->walls_move);
}

static void find_curves(const panta_solid *solid) {
  panta_share_vertices(solid->solver, &solid->wall_curvature, 1);
  for (panta_index c = 0; c < solid->mesh->near.cells; c++)
    solid->face[c].is_on_curve =
        panta_cell_support(solid, c) == PANTA_SLIDES &&
        panta_face_mean(&solid->solver->step, solid->wall_curvature, c) > 0;
}

static void note_energy(panta_solid *solid, double energy) {
  solid->totals.energy = solid->solver->step.thermodynamics.e_ref * solid->volume + energy;
}

panta_status panta_solid_create(panta_solver *solver, panta_error *error) {
  panta_solid *solid = solver->solid = PANTA_ARRAY(&solver->pool, panta_solid, 1);
  PANTA_TRY(panta_ranks_check_pool(&solver->pool, "the solid", error));
  *solid = (panta_solid){.solver = solver,
                         .mesh = solver->mesh,
                         .dim = solver->mesh->dim,
                         .relaxes = isfinite(solver->step.material.tau1),
                         .yields = panta_yields(solver->problem),
                         .is_static = solver->problem->steady > 0};
  solid->is_inelastic = solid->relaxes || solid->yields;
  panta_forget_transient(&solver->fields);
  declare_stored(solid);
  allocate_work(solid);
  PANTA_TRY(panta_ranks_check_pool(&solver->pool, "the solid", error));
  measure_mesh(solid);
  take_initial_state(solid);
  if (panta_starts_displaced(solver->problem))
    panta_solid_take_over(solid);
  survey(solid);
  find_drives(solid);
  PANTA_TRY(panta_solid_create_preconditioner(solid, error));
  solver->progress.linear_method = panta_linear_method_name(solid->inverse.method);
  PANTA_TRY(panta_solid_stand_still(solid, error));
  find_curves(solid);
  if (panta_starts_displaced(solver->problem))
    PANTA_TRY(panta_solid_smooth_start(solid, error));
  for (panta_index c = 0; c < solid->mesh->owned.cells; c++) {
    vec_store(solid->now.acceleration, c,
              vec_times(-1 / solid->cell_mass[c], panta_cell_part(solid, solid->residual, c)));
    vec_store(solid->now.load, c, vec_load(solid->trial.load, c));
  }
  for (panta_index v = 0; v < solid->mesh->owned.vertices; v++)
    solid->now.heating[v] = solid->trial.heating[v];
  double *numbers = solid->numbers;
  numbers[PANTA_SOLID_STEPS] = 1;
  panta_solid_add_wrench(solid, 1, &numbers[PANTA_SOLID_WRENCH]);
  numbers[PANTA_SOLID_ENERGY] = panta_solid_measure(solid, &numbers[PANTA_SOLID_GAIN]);
  note_energy(solid, numbers[PANTA_SOLID_ENERGY]);
  if (panta_starts_displaced(solver->problem))
    PANTA_TRY(panta_solid_show_displaced(solid, error));
  return solid->is_static ? panta_solid_check_supports(solid, error) : PANTA_OK;
}

panta_status panta_solid_resume(panta_solid *solid, panta_error *error) {
  double gain = 0;
  panta_share_cells(solid, solid->now.displacement, solid->dim);
  panta_share_cells(solid, solid->kept_displacement, solid->dim);
  PANTA_TRY(panta_solid_stand_still(solid, error));
  panta_solid_measure(solid, &gain);
  note_energy(solid, solid->numbers[PANTA_SOLID_ENERGY]);
  solid->solver->progress.is_steady =
      solid->is_static && solid->solver->progress.time >= solid->solver->problem->limits.stop;
  return solid->numbers[PANTA_SOLID_IS_KEPT] ? panta_solid_build_preconditioner(solid, error)
                                             : PANTA_OK;
}

void panta_solid_free(panta_solid *solid) {
  panta_inverse_free(&solid->inverse);
  if (solid->two_level)
    panta_two_level_free(solid->two_level);
}
