/* A free body's momentum and angular momentum. The forces keep both, but a Runge-Kutta step loses a
 * little spin with every mode that it damps, and Newton's method leaves a residual. So the step
 * ends with the rigid motion that makes their changes equal to its quadrature of force and torque.
 */
#include "stages/solid/body.h"

vec3 panta_solid_first_node(const panta_solid *solid, panta_index cell) {
  const panta_mesh *mesh = solid->mesh;
  const panta_index slot = mesh->cell_slot[0][cell];
  const panta_index point =
      mesh->element_point[panta_slot_face(slot) == 0][panta_slot_element(slot)];
  return vec_add(vec_load(solid->solver->first_position, point), -1, solid->face[cell].offset[0]);
}

typedef struct moment_job {
  const panta_solid *solid;
  double *const *displacement, *const *field;
  vec3 origin, shift, spin;
} moment_job;

static vec3 arm_of(const moment_job *job, panta_index c) {
  return vec_add(vec_add(panta_solid_first_node(job->solid, c), -1, job->origin), 1,
                 vec_load(job->displacement, c));
}

static void sum_moments(const void *context, panta_index begin, panta_index end,
                        panta_tally *tally) {
  const moment_job *job = context;
  for (panta_index c = begin; c < end; c++) {
    const vec3 arm = arm_of(job, c),
               moment = job->field ? vec_cross(arm, vec_load(job->field, c)) : arm;
    for (int k = 0; k < 3; k++)
      tally->sum[k] += job->solid->cell_mass[c] * moment.at[k];
  }
}

/* The sum of m x cross field; or without a field, of m x. */
static vec3 moment_of(moment_job job) {
  const panta_tally seen = panta_over_domain(job.solid->mesh->owned.cells, sum_moments, &job);
  return (vec3){{seen.sum[0], seen.sum[1], seen.sum[2]}};
}

vec3 panta_solid_centre(const panta_solid *solid, const panta_solid_state *state) {
  return vec_times(1 / solid->mass,
                   moment_of((moment_job){.solid = solid, .displacement = state->displacement}));
}

static vec3 about_centre(const panta_solid *solid, const panta_solid_state *state,
                         double *const field[3]) {
  return moment_of(
      (moment_job){solid, state->displacement, field, .origin = panta_solid_centre(solid, state)});
}

static void sum_inertia(const void *context, panta_index begin, panta_index end,
                        panta_tally *tally) {
  const moment_job *job = context;
  for (panta_index c = begin; c < end; c++) {
    const vec3 arm = arm_of(job, c);
    for (int n = 0; n < 9; n++)
      tally->sum[n] += job->solid->cell_mass[c] *
                       ((n % 4 == 0) * vec_dot(arm, arm) - arm.at[n / 3] * arm.at[n % 3]);
  }
}

static void add_spin(const void *context, panta_index begin, panta_index end, panta_tally *tally) {
  const moment_job *job = context;
  (void)tally;
  for (panta_index c = begin; c < end; c++)
    vec_store(job->field, c,
              vec_add(vec_add(vec_load(job->field, c), 1, job->shift), 1,
                      vec_cross(job->spin, arm_of(job, c))));
}

/* The inner forces cancel, so this is what the outer ones are, with the moments on their faces. */
static void sum_wrench(const void *context, panta_index begin, panta_index end,
                       panta_tally *tally) {
  const moment_job *job = context;
  const panta_solid *solid = job->solid;
  for (panta_index c = begin; c < end; c++) {
    const vec3 force =
        vec_add(vec_times(solid->cell_mass[c], vec_load(solid->trial.acceleration, c)), -1,
                panta_cell_part(solid, solid->residual, c));
    const vec3 torque = vec_cross(arm_of(job, c), force);
    for (int k = 0; k < 3; k++) {
      tally->sum[k] += k < solid->dim ? solid->trial.load[k][c] : 0;
      tally->sum[3 + k] += torque.at[k];
    }
  }
}

void panta_solid_add_wrench(const panta_solid *solid, double factor, double wrench[6]) {
  if (!solid->is_loose)
    return;
  const moment_job job = {solid, solid->trial.displacement,
                          .origin = panta_solid_centre(solid, &solid->trial)};
  const panta_tally seen = panta_over_domain(solid->mesh->owned.cells, sum_wrench, &job);
  for (int k = 0; k < 6; k++)
    wrench[k] += factor * seen.sum[k];
}

static void sum_gain(const void *context, panta_index begin, panta_index end, panta_tally *tally) {
  const panta_solid *solid = context;
  for (panta_index c = begin; c < end; c++)
    for (int k = 0; k < solid->dim; k++)
      tally->sum[k] +=
          solid->cell_mass[c] * (solid->trial.velocity[k][c] - solid->now.velocity[k][c]);
}

void panta_solid_keep_spin(const panta_solid *solid, const double impulse[6]) {
  if (!solid->is_loose)
    return;
  const panta_solid_state *now = &solid->now, *trial = &solid->trial;
  moment_job job = {solid, trial->displacement, trial->velocity,
                    .origin = panta_solid_centre(solid, trial)};
  const vec3 missing = vec_add(vec_add(about_centre(solid, now, now->velocity), -1, moment_of(job)),
                               1, (vec3){{impulse[3], impulse[4], impulse[5]}});
  const panta_tally seen = panta_over_domain(solid->mesh->owned.cells, sum_inertia, &job);
  mat3 inertia;
  for (int n = 0; n < 9; n++)
    inertia.row[n / 3].at[n % 3] = seen.sum[n];
  if (panta_dot(solid->mesh->period, solid->mesh->period) == 0)
    job.spin = mat_apply(mat_inverse(inertia), missing);
  const panta_tally gain = panta_over_domain(solid->mesh->owned.cells, sum_gain, solid);
  for (int k = 0; k < 3; k++)
    job.shift.at[k] = (impulse[k] - gain.sum[k]) / solid->mass;
  panta_over_ranges(solid->mesh->owned.cells, add_spin, &job);
}
