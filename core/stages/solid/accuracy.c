/* How far a step advances the motion. In an oscillation of frequency w, the second differences of
 * velocity and displacement are (w dt)^2 times their amplitudes. A mode counts with its share of
 * the whole motion, so one too faint to matter is left unresolved, and is damped. */
#include "stages/solid/body.h"

enum { VELOCITY, OWN_VELOCITY, DISPLACEMENT, OWN_DISPLACEMENT, STRAIN };

double panta_solid_wanted_phase(const panta_solid *solid) {
  const double side = pow((double)solid->mesh->whole.elements, 1.0 / solid->dim);
  return solid->solver->problem->limits.cfl *
         fmax(PANTA_SMALLEST_PHASE, fmin(PANTA_LARGEST_PHASE, PANTA_PHASE_TIMES_SIDE / side));
}

/* A sum of up to three fields at the cells. */
typedef struct combination {
  const panta_solid *solid;
  double *const *field[3];
  double factor[3];
} combination;

static void sum_combination(const void *context, panta_index begin, panta_index end,
                            panta_tally *tally) {
  const combination *job = context;
  for (panta_index c = begin; c < end; c++) {
    const double mass = job->solid->cell_mass[c];
    vec3 value = {{0}};
    for (int n = 0; n < 3 && job->field[n]; n++)
      value = vec_add(value, job->factor[n], vec_load(job->field[n], c));
    for (int k = 0; k < 3; k++)
      tally->sum[k] += mass * value.at[k];
    tally->sum[3] += mass * vec_dot(value, value);
  }
}

/* Root mean squares over the mass: of a field, and of what is left without its mean. */
typedef struct size {
  double whole, own;
} size;

static size size_of(combination job) {
  const double mass = job.solid->mass;
  const panta_tally seen = panta_over_domain(job.solid->mesh->owned.cells, sum_combination, &job);
  const double square = seen.sum[3] / mass;
  return (size){sqrt(square),
                sqrt(fmax(0, square - panta_dot(seen.sum, seen.sum) / (mass * mass)))};
}

enum { DEFORMATION, ELASTIC_STRAIN, CREEP_CHANGE };

static void sum_strains(const void *context, panta_index begin, panta_index end,
                        panta_tally *tally) {
  const panta_solid *solid = context;
  const panta_material *material = &solid->solver->step.material;
  for (panta_index e = begin; e < end; e++) {
    const panta_strained_element *strained = &solid->strained_element[e];
    const double mass = solid->element_mass[e];
    const mat3 F = mat_shift(strained->H, 1);
    const mat3 increment =
        mat_add(strained->H, -1, panta_solid_gradient(solid, solid->now.displacement, e));
    tally->max[0] = panta_max(tally->max[0], mat_dot(increment, increment) / mat_dot(F, F));
    tally->sum[DEFORMATION] += mass * shear_energy(solid->yields ? strained->a : strained->H);
    if (!solid->relaxes)
      continue;
    const mat3 change = mat_add(mat_product(panta_relaxation_rate(material, strained->a), F), -1,
                                solid->relaxation[e]);
    tally->sum[ELASTIC_STRAIN] += mass * shear_energy(strained->a);
    tally->sum[CREEP_CHANGE] += mass * mat_dot(change, change);
  }
}

static double squared_ratio(double change, double scale) {
  return change > 0 ? (change / scale) * (change / scale) : 0;
}

double panta_solid_measure_phase(const panta_solid *solid, double dt, double *scales) {
  const double g = PANTA_MIDDLE_STAGE, cs = solid->solver->step.material.cs;
  double *const *first = solid->now.velocity, *const *last = solid->trial.velocity;
  const size bend = size_of((combination){
      solid, {first, solid->middle_velocity, last}, {2 / g, -2 / (g * (1 - g)), 2 / (1 - g)}});
  const size turn = size_of((combination){solid, {first, last}, {-dt, dt}});
  const size start = size_of((combination){solid, {first}, {1}});
  const size speed = size_of((combination){solid, {last}, {1}});
  const size way = size_of((combination){solid, {solid->trial.displacement}, {1}});
  const panta_tally strain = panta_over_domain(solid->mesh->owned.elements, sum_strains, solid);

  /* A velocity is measured against the one that the deformation's energy could give. */
  const double quiet = PANTA_QUIET_STRESS * (solid->stress_level + solid->is_inelastic);
  const double stored = cs * (quiet + sqrt(2 * strain.sum[DEFORMATION] / solid->mass));
  const double present[] = {
      [VELOCITY] = fmax(start.whole, hypot(speed.whole, stored)),
      [OWN_VELOCITY] = fmax(start.own, hypot(speed.own, stored)) + PANTA_QUIET_DRIFT * speed.whole,
      [DISPLACEMENT] = way.whole + quiet * solid->length,
      [OWN_DISPLACEMENT] = way.own + quiet * solid->length + PANTA_QUIET_DRIFT * way.whole,
      [STRAIN] = quiet + sqrt(strain.sum[ELASTIC_STRAIN] / solid->mass)};
  for (int n = 0; n <= STRAIN; n++)
    scales[n] = fmax(solid->numbers[PANTA_SOLID_SCALES + n], present[n]);

  const double whole =
      squared_ratio(bend.whole, scales[VELOCITY]) + squared_ratio(turn.whole, scales[DISPLACEMENT]);
  const double own = squared_ratio(bend.own, scales[OWN_VELOCITY]) +
                     squared_ratio(turn.own, scales[OWN_DISPLACEMENT]);
  const double creep = squared_ratio(dt * sqrt(strain.sum[CREEP_CHANGE] / solid->mass),
                                     fmax(scales[STRAIN], stored / cs));
  const double phase = fmax(sqrt(sqrt(fmax(whole, own) + creep)), sqrt(strain.max[0]));
  if (!solid->yields)
    return phase;
  const panta_flow_change flow = panta_solid_measure_flow(solid);
  return fmax(phase, fmax(PANTA_PHASE_BY_FLOW * flow.largest,
                          sqrt(PANTA_PHASE_BY_SURPRISE * flow.surprise)));
}
