#include "unit.h"

#include "case/case.h"

#include <stdio.h>
#include <string.h>

typedef struct opened {
  panta_registry *registry;
  panta_case *setup;
} opened;

/* A periodic square with these further keys. */
static opened open_case(const char *keys, const char *assignment) {
  char text[2048];
  snprintf(text, sizeof text,
           "local gas = { 'ideal', gamma = 1.4 }\n"
           "return { mesh = { box = { lower = {0, 0}, upper = {1, 1}, cells = {4, 4} },\n"
           "  periodic = { 'x', 'y' } }, time = { stop = 1 }, material = { eos = gas },\n"
           "  initial = { rho = 1, p = 1 }, %s }",
           keys);
  opened self;
  panta_error error;
  UNIT_OK(panta_registry_open(&self.registry, &error), &error);
  UNIT_OK(panta_case_load(unit_write_file("square.lua", text, strlen(text)), assignment != NULL,
                          &assignment, self.registry, &self.setup, &error),
          &error);
  return self;
}

static void close_case(opened self) {
  panta_case_free(self.setup);
  panta_registry_close(self.registry);
}

static panta_status sample(const panta_field *field, double x, double time,
                           double state[PANTA_STATE_WIDTH], panta_error *error) {
  const double y = 0.25, *const position[3] = {&x, &y, NULL};
  double *values[PANTA_STATE_WIDTH];
  for (int k = 0; k < PANTA_STATE_WIDTH; k++)
    values[k] = state + k;
  return panta_field_evaluate(field, 1, position, time, values, error);
}

UNIT_TEST(case_defaults_are_an_inviscid_fluid_and_the_standard_scheme) {
  const opened self = open_case("", NULL);
  const panta_problem *problem = &self.setup->problem;
  CU_ASSERT_STRING_EQUAL(self.setup->name, "square");
  CU_ASSERT_STRING_EQUAL(problem->scheme.flux.is->plugin.name, "rusanov");
  CU_ASSERT_STRING_EQUAL(problem->scheme.limiter.is->plugin.name, "mc");
  CU_ASSERT(problem->scheme.order == 2 && problem->scheme.picard == 2);
  CU_ASSERT(problem->scheme.theta == 1 && problem->scheme.tolerance == 1e-8);
  CU_ASSERT(problem->scheme.solver == PANTA_SOLVE_AUTO && !problem->scheme.limits_conserved);
  CU_ASSERT(problem->limits.cfl == 0.5 && isinf(problem->limits.max_dt));
  CU_ASSERT(isinf(problem->material.tau1) && isinf(problem->material.tau2));
  CU_ASSERT(!problem->carries_A_and_J && !problem->motion.is && problem->boundary_count == 0);
  CU_ASSERT(self.setup->max_steps == INT64_MAX && self.setup->exact.width == 0);
  CU_ASSERT(self.setup->output.report && isinf(self.setup->output.every));
  close_case(self);
}

UNIT_TEST(case_derives_relaxation_times_and_the_relaxed_distortion) {
  const opened self = open_case("material = { eos = gas, rho0 = 2, T0 = 5, cs = 3, mu = 0.3, "
                                "ch = 4, kappa = 8 }, initial = { rho = 16, p = 1 }",
                                NULL);
  const panta_problem *problem = &self.setup->problem;
  UNIT_NEAR(problem->material.tau1, 0.1, 1e-16);
  UNIT_NEAR(problem->material.tau2, 0.05, 1e-16);
  for (int k = 0; k < 9; k++)
    UNIT_NEAR(problem->initial.constant[PANTA_A + k], k % 4 ? 0 : 2, 1e-15);
  CU_ASSERT(problem->carries_A_and_J);
  close_case(self);
}

UNIT_TEST(case_starts_a_solid_undistorted) {
  const opened self =
      open_case("material = { eos = gas, cs = 3 }, initial = { rho = 8, p = 1 }", NULL);
  UNIT_NEAR(self.setup->problem.initial.constant[PANTA_A], 1, 0);
  close_case(self);
}

UNIT_TEST(case_carries_A_and_J_when_the_output_asks) {
  const opened self = open_case("output = { fields = { 'J' } }", NULL);
  CU_ASSERT(self.setup->problem.carries_A_and_J && !self.setup->output.fields[PANTA_FIELD_RHO]);
  close_case(self);
}

UNIT_TEST(case_function_gets_place_and_time_and_fills_every_component) {
  const opened self = open_case(
      "exact = function(x, y, z, t) return { rho = 1 + x, p = y + z + t, velocity = { 3, 4 },"
      " A = { { 5, 1, 0 }, { 2, 6, 0 }, { 0, 0, 7 } }, J = { 8, 9, 0 } } end",
      NULL);
  const double expected[PANTA_T] = {1.5, 2.25, 3, 4, 0, 5, 1, 0, 2, 6, 0, 0, 0, 7, 8, 9, 0};
  double state[PANTA_STATE_WIDTH] = {0};
  panta_error error;
  UNIT_OK(sample(&self.setup->exact, 0.5, 2, state, &error), &error);
  for (int k = 0; k < PANTA_T; k++)
    UNIT_NEAR(state[k], expected[k], 0);
  close_case(self);
}

UNIT_TEST(case_function_survives_its_own_error) {
  const opened self = open_case(
      "exact = function(x, y, z, t)\n assert(t < 1)\n return { rho = 2, p = 1 } end", NULL);
  double state[PANTA_STATE_WIDTH] = {0};
  panta_error error;
  CU_ASSERT_EQUAL(sample(&self.setup->exact, 0.5, 3, state, &error), PANTA_BAD_INPUT);
  UNIT_CONTAINS(error.message, "square.lua:5: assertion failed! (exact at (0.5, 0.25), t = 3)");
  UNIT_OK(sample(&self.setup->exact, 0.5, 0, state, &error), &error);
  UNIT_NEAR(state[PANTA_RHO], 2, 0);
  close_case(self);
}

UNIT_TEST(case_param_takes_the_type_of_its_default) {
  static const char *const trials[][3] = {{"n=12", "1", "math.type(n) == 'integer' and n == 12"},
                                          {"n=0.5", "1", "n == 0.5"},
                                          {"n=1e16", "1", "n * n == 1e32"},
                                          {"n=12", "1.0", "math.type(n) == 'float' and n == 12"},
                                          {"n=false", "true", "n == false"},
                                          {"n=12", "'a'", "n == '12'"},
                                          {"n=a=b", "'a'", "n == 'a=b'"},
                                          {"n=12", "nil", "n == 12"},
                                          {"n=mc", "nil", "n == 'mc'"},
                                          {NULL, "7", "n == 7"},
                                          {NULL, "nil", "n == nil"}};
  for (size_t n = 0; n < sizeof trials / sizeof *trials; n++) {
    char keys[256];
    snprintf(keys, sizeof keys,
             "gravity = { (function(n) return %s end)(param('n', %s)) and 1 or 0, 0 }",
             trials[n][2], trials[n][1]);
    const opened self = open_case(keys, trials[n][0]);
    UNIT_NEAR(self.setup->problem.gravity[0], 1, 0);
    close_case(self);
  }
}
