/* The model at a point, against identities and independent integration. */
#include "unit.h"

#define PANTA_DIM 3
#include "model/relaxation.h"
#include "model/rotation.h"

static tensor random_distortion(double strain) {
  tensor A = isotropic(splat(1));
  EACH_AXIS(i)
    EACH_AXIS(k)
      A.row[i].at[k] += unit_random(-strain, strain);
  return A;
}

static double distance(tensor a, tensor b) {
  return sqrt(squared_norm(add_multiple(a, splat(-1), b))[0]);
}

static tensor source(const panta_material *material, tensor A) {
  const double rate = -3 / material->tau1 * pow(determinant(A)[0], 5.0 / 3);
  return add_multiple(isotropic(splat(0)), splat(rate), product(A, deviator(gram(A))));
}

UNIT_TEST(the_cube_root_is_exact_at_any_scale) {
  for (int n = 0; n < 1000; n++) {
    const double value = pow(10, unit_random(-290, 290));
    UNIT_NEAR(inverse_cube_root(splat(value))[0] * cbrt(value), 1, 1e-15);
  }
}

/* For dA = -A grad u, the stored energy changes by the stress's work. */
UNIT_TEST(stress_is_the_derivative_of_the_stored_energy) {
  const panta_material material = {.cs = 1.3, .ch = 0.7};
  const tensor A = random_distortion(0.3), L = random_distortion(1);
  const vector J = uniform_vector((const double[]){0.2, -0.5, 0.3});
  double energy[2], work = 0;
  for (int n = 0; n < 2; n++) {
    const lanes step = splat(n ? -1e-6 : 1e-6);
    energy[n] = stored_energy(&material, gram(add_multiple(A, step, product(A, L))),
                              plus(J, times(step, apply(transposed(L), J))))[0];
  }
  EACH_AXIS(k)
    work += dot(traction(&material, splat(1), gram(A), J, isotropic(splat(1)).row[k]),
                transposed(L).row[k])[0];
  UNIT_NEAR((energy[0] - energy[1]) / 2e-6, work, 1e-8);
}

UNIT_TEST(relaxation_is_of_second_order_against_many_explicit_steps) {
  const panta_material material = {.tau1 = 1};
  const tensor start = random_distortion(0.1), forcing = random_distortion(0.5);
  tensor fine = start;
  for (int n = 0; n < 20000; n++) {
    const tensor rate = add_multiple(forcing, splat(1), source(&material, fine));
    const tensor half = add_multiple(fine, splat(0.5e-5), rate);
    fine =
        add_multiple(fine, splat(1e-5), add_multiple(forcing, splat(1), source(&material, half)));
  }
  double error[2];
  for (int level = 0; level < 2; level++) {
    const int steps = 16 << level;
    tensor A = start;
    for (int n = 0; n < steps; n++)
      A = integrate_distortion(&material, A, add_multiple(A, splat(0.2 / steps), forcing),
                               0.2 / steps);
    error[level] = distance(A, fine);
  }
  UNIT_NEAR(log2(error[0] / error[1]), 2, 0.25);
}

UNIT_TEST(any_strain_relaxes_at_any_rate_and_keeps_its_rotation) {
  for (int n = 0; n < 2000; n++) {
    const panta_material material = {.tau1 = pow(10, unit_random(-14, 20))};
    const tensor B = random_distortion(0.3);
    const tensor A = integrate_distortion(&material, B, B, 0.01);
    const tensor stretch = product(transposed(A), B);
    CU_ASSERT(determinant(A)[0] > 0);
    UNIT_NEAR(distance(stretch, transposed(stretch)), 0, 1e-12);
    if (material.tau1 < 1e-10)
      UNIT_NEAR(squared_norm(deviator(gram(A)))[0], 0, 1e-14);
    if (material.tau1 > 1e15)
      UNIT_NEAR(distance(A, B), 0, 1e-14);
  }
}

UNIT_TEST(quaternions_compose_as_their_rotations_do) {
  quaternion q[2];
  for (int n = 0; n < 2; n++)
    q[n] = normalised((quaternion){
        splat(1),
        {splat(unit_random(-1, 1)), splat(unit_random(-1, 1)), splat(unit_random(-1, 1))}});
  const tensor R = rotation(q[0]);
  UNIT_NEAR(distance(rotation(composed(q[0], q[1])), product(R, rotation(q[1]))), 0, 1e-14);
  UNIT_NEAR(distance(rotation(part_of_rotation(R, splat(1), 1)), R), 0, 1e-14);
}
