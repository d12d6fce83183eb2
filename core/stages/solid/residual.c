/* The balance of forces in a trial state. Each pass gathers, so no sum depends on the threads. */
#include "base/lanes.h"
#include "stages/solid/body.h"

typedef struct residual_job {
  const panta_solid *solid;
  const double *x;
  double *residual;
} residual_job;

static void try_cells(const void *context, panta_index begin, panta_index end, panta_tally *tally) {
  const residual_job *job = context;
  const panta_solid *solid = job->solid;
  const double rate = 1 / solid->stage.tau;
  (void)tally;
  for (panta_index c = begin; c < end; c++) {
    const vec3 increment = panta_cell_part(solid, job->x, c);
    vec_store(solid->trial.displacement, c,
              vec_add(vec_load(solid->now.displacement, c), 1, increment));
    vec_store(solid->trial.velocity, c,
              solid->stage.elapsed == 0
                  ? vec_load(solid->now.velocity, c)
                  : vec_times(rate, vec_add(increment, -1, vec_load(solid->stage.increment, c))));
  }
}

void panta_solid_try(const panta_solid *solid, const double *x) {
  const panta_mesh *mesh = solid->mesh;
  const double *dp = panta_pressure_part(solid, x);
  panta_over_ranges(mesh->owned.cells, try_cells, &(residual_job){solid, x, NULL});
  for (panta_index v = 0; v < mesh->owned.vertices; v++)
    solid->trial.p[v] = solid->now.p[v] + dp[v];
  panta_share_cells(solid, solid->trial.displacement, solid->dim);
  panta_share_vertices(solid->solver, &solid->trial.p, 1);
}

/* A - I */
SPACE mat3 distortion_of(int dim, const panta_solid *solid, panta_index e, mat3 H, mat3 inverse) {
  if (solid->relaxes && solid->stage.elapsed > 0)
    return mat_shift(panta_relaxed_distortion(&solid->solver->step.material,
                                              mat_product(solid->stage.distortion[e], inverse),
                                              solid->stage.tau),
                     -1);
  const mat3 initial = mat_shift(mat_in(dim, panta_stored_distortion(solid, e)), -1);
  return mat_product(mat_add(initial, -1, H), inverse);
}

SPACE void strain_element(int dim, const panta_solid *solid, panta_index e) {
  const double cs = solid->solver->step.material.cs, volume = solid->element[e].volume;
  const mat3 H = panta_gradient_in(dim, solid, solid->trial.displacement, e);
  const mat3 cofactor = mat_cofactor(mat_shift(H, 1));
  const double change = volume_change(H), shrinking = change > -1 ? 1 / (1 + change) : NAN;
  const mat3 a =
      mat_in(dim, distortion_of(dim, solid, e, H, mat_times(shrinking, mat_transposed(cofactor))));
  const mat3 stress = shear_stress(a);
  panta_strained_element *strained = &solid->strained_element[e];
  strained->H = H;
  strained->a = a;
  strained->stiffness = solid->element_mass[e] * cs * cs * shrinking;
  strained->stress_size = strained->stiffness * sqrt(mat_dot(stress, stress)) / volume;
  for (int n = 0; n <= dim; n++)
    strained->gain[n] = change * volume * (1.0 / (dim + 1));
}

/* The derivative of the energy by H is -(m cs^2 G devG F^-T + V p cof F), and the faces' terms. */
SPACE void stress_element(int dim, const panta_solid *solid, panta_index e) {
  const panta_mesh *mesh = solid->mesh;
  const panta_solid_element *element = &solid->element[e];
  panta_strained_element *strained = &solid->strained_element[e];
  double p = 0;
  mat3 pull = {0}, moment = {0};
  EACH_OF(a, dim + 1) {
    const panta_index c = mesh->element_cell[a][e];
    const panta_strained_face *face = &solid->strained_face[c];
    const bool is_first = mesh->cell_slot[0][c] == panta_slot(e, a);
    const double sign = is_first ? 1 : -1;
    p += solid->trial.p[mesh->element_vertex[a][e]];
    pull = mat_add(pull, sign, mat_in(dim, face->pull));
    moment = mat_add_outer(moment, vec_times(sign * element->volume, vec_in(dim, face->moment)),
                           vec_in(dim, element->gradient[a]));
    EACH_OF(j, dim)
      strained->gain[j + (j >= a)] += is_first ? face->gap[j] : 0;
  }
  const mat3 stress =
      mat_shift(mat_times(strained->stiffness, shear_stress(mat_in(dim, strained->a))),
                p * element->volume * (1.0 / (dim + 1)));
  const mat3 F = mat_shift(mat_in(dim, strained->H), 1);
  const mat3 push = mat_add(mat_product(stress, mat_cofactor(F)), -1,
                            mat_add(pull, 1, cofactor_derivative(moment, F)));
  EACH_OF(a, dim + 1)
    strained->force[a] = mat_apply(push, vec_in(dim, element->gradient[a]));
}

PANTA_SOLID_TASK(strain_elements, strain_element)
PANTA_SOLID_TASK(stress_elements, stress_element)

SPACE vec3 force_from(const panta_solid *solid, panta_index slot) {
  return solid->strained_element[panta_slot_element(slot)].force[panta_slot_face(slot)];
}

static void balance_cells(const void *context, panta_index begin, panta_index end,
                          panta_tally *tally) {
  const residual_job *job = context;
  const panta_solid *solid = job->solid;
  const panta_solid_stage *stage = &solid->stage;
  const double *g = solid->solver->step.gravity, rate = 1 / stage->tau;
  (void)tally;
  for (panta_index c = begin; c < end; c++) {
    const double mass = solid->cell_mass[c];
    const panta_index f = solid->boundary_of[c];
    vec3 load = vec_times(mass, (vec3){{g[0], g[1], g[2]}});
    vec3 force = force_from(solid, solid->mesh->cell_slot[0][c]);
    if (f < 0)
      force = vec_add(force, 1, force_from(solid, solid->mesh->cell_slot[1][c]));
    else
      load = vec_add(load, 1, solid->boundary[f].load);
    if (solid->source_heat)
      load = vec_add(load, 1, vec_load(solid->source_force, c));
    const vec3 acceleration = vec_times(
        rate, vec_add(vec_load(solid->trial.velocity, c), -1, vec_load(stage->velocity, c)));
    const vec3 missing = vec_add(vec_times(mass, acceleration), -1, vec_add(force, 1, load));
    vec3 unbalanced = panta_free_part(solid, c, missing);
    vec_store(solid->trial.acceleration, c, acceleration);
    vec_store(solid->trial.load, c, vec_add(load, 1, vec_add(missing, -1, unbalanced)));
    if (stage->held_back > 0)
      unbalanced = vec_add(unbalanced, -stage->held_back,
                           panta_free_part(solid, c, panta_cell_part(solid, stage->imbalance, c)));
    panta_set_cell_part(solid, job->residual, c, unbalanced);
  }
}

void panta_solid_residual(const panta_solid *solid, const double *x, double *residual) {
  const panta_mesh *mesh = solid->mesh;
  panta_solid_try(solid, x);
  panta_over_ranges(mesh->elements, strain_elements, solid);
  if (solid->yields)
    panta_solid_yield(solid);
  panta_solid_strain_faces(solid);
  panta_over_ranges(mesh->near.elements, stress_elements, solid);
  if (solid->source_heat)
    panta_solid_ask_sources(solid);
  panta_over_ranges(mesh->owned.cells, balance_cells, &(residual_job){solid, x, residual});
  panta_solid_pressure_residual(solid, panta_pressure_part(solid, residual));
}
