/* The shipped equations of state, fluxes and limiters against their laws, and the loader's checks.
 */
#include "unit.h"

#include "plugin/eos_state.h"
#include "plugin/loader.h"
#include "plugin/registry.h"

static panta_registry *registry;
static panta_pool pool;

/* `values` follow the plugin's parameters; NaN leaves one out. */
static panta_instance start(panta_kind kind, const char *name, const double *values) {
  panta_error error;
  const panta_registered *plugin = NULL;
  panta_instance instance;
  if (!registry)
    UNIT_OK(panta_registry_open(&registry, &error), &error);
  UNIT_OK(panta_registry_find(registry, kind, name, &plugin, &error), &error);
  UNIT_OK(panta_instance_begin(plugin, &pool, &instance, &error), &error);
  for (int n = 0; values && n < instance.param_count; n++)
    if (!isnan(values[n]))
      instance.arguments[n] = (panta_argument){.given = true, .number = values[n]};
  UNIT_OK(panta_instance_setup(&instance, &pool, &error), &error);
  return instance;
}

static void finish(void) {
  panta_pool_free(&pool);
  panta_registry_close(registry);
  registry = NULL;
}

typedef struct thermal_state {
  double e, c, temperature;
} thermal_state;

static thermal_state state_at(const panta_instance *eos, double rho, double p) {
  double energy, temperature, by_rho, by_p;
  eos->is->eos.temperature(eos->self, 1, &rho, &p, &temperature, &by_rho, &by_p);
  eos->is->eos.energy(eos->self, 1, &rho, &p, &energy, &by_rho, &by_p);
  return (thermal_state){energy / rho, sqrt((energy + p - rho * by_rho) / (rho * by_p)),
                         temperature};
}

UNIT_TEST(ideal_gas_gives_the_standard_atmosphere) {
  const panta_instance air = start(PANTA_EOS, "ideal", (double[]){1.4, 287.053 / 0.4});
  UNIT_NEAR(state_at(&air, 1.225, 101325).c, 340.294, 1e-3);
  UNIT_NEAR(state_at(&air, 1.225, 101325).temperature, 288.15, 1e-3);
  finish();
}

UNIT_TEST(stiffened_gas_has_the_sound_speed_it_was_given) {
  const panta_instance by_state =
      start(PANTA_EOS, "stiffened", (double[]){4.4, 590, NAN, 1000, 1500, 1e5});
  UNIT_NEAR(state_at(&by_state, 1000, 1e5).c, 1500, 1e-9);
  const panta_instance direct =
      start(PANTA_EOS, "stiffened", (double[]){4.4, 590, 6e8, NAN, NAN, NAN});
  UNIT_NEAR(state_at(&direct, 900, 1e9).c, sqrt(4.4 * 1.6e9 / 900), 1e-9);
  UNIT_NEAR(state_at(&direct, 900, 1e9).temperature, 1.6e9 / (3.4 * 900 * 590), 1e-9);
  finish();
}

enum { RHO0, C0, S, GAMMA0, CV, T0 };
static const double copper[] = {8930, 3940, 1.49, 2, 385, 290};

UNIT_TEST(mie_gruneisen_shocks_follow_the_linear_law) {
  const panta_instance eos = start(PANTA_EOS, "mie_gruneisen", copper);
  UNIT_NEAR(state_at(&eos, copper[RHO0], 0).c, copper[C0], 1e-9);
  UNIT_NEAR(state_at(&eos, copper[RHO0], 0).temperature, copper[T0], 1e-9);
  for (int n = 0; n < 100; n++) {
    const double up = unit_random(1, 8000), us = copper[C0] + copper[S] * up;
    const thermal_state behind =
        state_at(&eos, copper[RHO0] * us / (us - up), copper[RHO0] * us * up);
    UNIT_NEAR(behind.e / (up * up / 2), 1, 1e-8);
    CU_ASSERT(behind.c > us - up);
  }
  CU_ASSERT(isnan(state_at(&eos, 4 * copper[RHO0], 1e12).e));
  CU_ASSERT(isnan(state_at(&eos, copper[RHO0] / 11, 0).temperature));
  CU_ASSERT(isnan(state_at(&eos, NAN, 0).temperature));
  finish();
}

/* Integrates dp = c^2 drho by the midpoint rule; there T = T0 exp(gamma0 (1 - rho0/rho)). */
UNIT_TEST(mie_gruneisen_temperature_follows_the_isentrope) {
  const panta_instance eos = start(PANTA_EOS, "mie_gruneisen", copper);
  const double ratios[] = {0.8, 1.6};
  for (int r = 0; r < 2; r++) {
    const int steps = 20000;
    const double step = (ratios[r] - 1) * copper[RHO0] / steps;
    double rho = copper[RHO0], p = 0;
    for (int n = 0; n < steps; n++) {
      const double midway = p + step / 2 * pow(state_at(&eos, rho, p).c, 2);
      p += step * pow(state_at(&eos, rho + step / 2, midway).c, 2);
      rho += step;
    }
    UNIT_NEAR(state_at(&eos, rho, p).temperature,
              copper[T0] * exp(copper[GAMMA0] * (1 - 1 / ratios[r])), 1e-4);
  }
  finish();
}

static const double water[] = {998.2, 293.15, 1482, 2.07e-4, 4184, NAN};

UNIT_TEST(liquid_has_the_constants_it_was_given) {
  const double p = 101325, step = 1e-3;
  const panta_instance eos = start(PANTA_EOS, "liquid", water);
  eos.is->eos.set_p_ref(eos.self, p);
  const double below = water[0] - step, above = water[0] + step;
  const thermal_state warm = state_at(&eos, below, p), cold = state_at(&eos, above, p);
  const double rise = warm.temperature - cold.temperature;
  UNIT_NEAR(state_at(&eos, water[0], p).temperature, water[1], 1e-12);
  UNIT_NEAR(state_at(&eos, water[0], p).c, water[2], 1e-9);
  UNIT_NEAR(2 * step / (water[0] * rise), water[3], 1e-12);
  UNIT_NEAR((warm.e + p / below - cold.e - p / above) / rise, water[4], 1e-4);
  finish();
}

UNIT_TEST(density_follows_from_pressure_and_temperature_from_any_guess) {
  const panta_instance laws[] = {
      start(PANTA_EOS, "ideal", (double[]){1.4, 718}), start(PANTA_EOS, "liquid", water),
      start(PANTA_EOS, "liquid", (double[]){1000, 277, 1420, 1e-8, 4200, 1e5}),
      start(PANTA_EOS, "stiffened", (double[]){4.4, 590, 6e8, NAN, NAN, NAN}),
      start(PANTA_EOS, "mie_gruneisen", copper)};
  for (int n = 0; n < 500; n++) {
    const panta_instance *eos = &laws[n % 5];
    const double p = pow(10, unit_random(2, 10)), T = unit_random(100, 1200);
    const double rho = panta_eos_density_at(eos, pow(10, unit_random(-3, 6)), p, T);
    UNIT_NEAR(panta_eos_temperature_at(eos, rho, p), T, 1e-6);
    CU_ASSERT(state_at(eos, rho, p).c > 0);
  }
  CU_ASSERT(isnan(panta_eos_density_at(&laws[0], 1, -1, 300)));
  finish();
}

typedef struct coefficients {
  double mu, kappa;
} coefficients;

static coefficients transport_at(const panta_instance *law, double T, double rate, double typical,
                                 coefficients given) {
  const double one = 1;
  const panta_transport_batch batch = {1, &one, &one, &T, &rate, typical, &given.mu, &given.kappa};
  law->is->rheology.transport(law->self, &batch);
  return given;
}

/* The U.S. Standard Atmosphere has 1.7894e-5 at 288.15 K, and 1.4216e-5 at 216.65 K. */
UNIT_TEST(sutherland_gives_the_standard_atmosphere) {
  const panta_instance air = start(PANTA_RHEOLOGY, "sutherland", NULL);
  UNIT_NEAR(transport_at(&air, 288.15, 0, 0, (coefficients){0}).mu, 1.7894e-5, 2e-9);
  UNIT_NEAR(transport_at(&air, 288.15, 0, 0, (coefficients){0}).kappa, 0, 0);
  const coefficients scaled = transport_at(&air, 216.65, 0, 0, (coefficients){1.716, 3.432});
  UNIT_NEAR(scaled.mu, 1.4216, 2e-4);
  UNIT_NEAR(scaled.kappa, 2 * scaled.mu, 1e-14);
  const panta_instance gas =
      start(PANTA_RHEOLOGY, "sutherland", (double[]){2e-5, 300, NAN, 0.8, 1000});
  UNIT_NEAR(transport_at(&gas, 300, 0, 0, (coefficients){1, 1}).kappa, 0.025, 1e-15);
  finish();
}

/* The speed at the middle of a channel of half-width 1, whose stress rises linearly to the wall. */
static double channel_speed(const panta_instance *law, double wall_stress, double typical) {
  enum { STRIPS = 400 };
  double speed = 0;
  for (int strip = 0; strip < STRIPS; strip++) {
    double low = 1e-12 * typical, high = 1e6 * typical;
    while (high > 1.00001 * low) {
      const double rate = sqrt(low * high);
      const double stress = rate * transport_at(law, 1, rate, typical, (coefficients){0}).mu;
      *(stress > wall_stress * (strip + 0.5) / STRIPS ? &high : &low) = rate;
    }
    speed += low / STRIPS;
  }
  return speed;
}

UNIT_TEST(regularised_channels_have_their_exact_speed_in_any_units) {
  for (int trial = 0; trial < 40; trial++) {
    const double K = pow(10, unit_random(-4, 4)), wall = K * pow(10, unit_random(-2, 3));
    const double n = trial % 4 == 1 ? 1 : unit_random(0.3, 2);
    const double plug = trial % 2 ? unit_random(0, 0.95) : 0;
    const panta_instance law =
        plug > 0 ? start(PANTA_RHEOLOGY, "herschel_bulkley", (double[]){plug * wall, K, n, NAN})
                 : start(PANTA_RHEOLOGY, "power_law", (double[]){K, n, NAN, NAN, NAN});
    const double exact = n / (n + 1) * (1 - plug) * pow((1 - plug) * wall / K, 1 / n);
    UNIT_NEAR(channel_speed(&law, wall, exact) / exact, 1, 0.003);
  }
  const panta_instance bounded =
      start(PANTA_RHEOLOGY, "power_law", (double[]){1, 0.5, 0.1, 2, NAN});
  UNIT_NEAR(transport_at(&bounded, 1, 0, 1, (coefficients){0}).mu, 2, 0);
  UNIT_NEAR(transport_at(&bounded, 1, 1e4, 1, (coefficients){0}).mu, 0.1, 0);
  finish();
}

UNIT_TEST(limiters_give_their_formulas) {
  enum { COUNT = 6 };
  const double a[COUNT] = {1, 1, -4, 1, 2, 0}, b[COUNT] = {1.5, 4, -1, -3, -2, 4};
  const double share[COUNT] = {0.25, 0.25, 0.25, 0.25, 0.25, 0.25};
  const struct {
    const char *name;
    double increment[COUNT];
  } limiters[] = {{"none", {1.375, 3.25, -1.75, -2, -1, 3}},
                  {"eno", {1, 1, -1, 1, 0, 0}},
                  {"minmod", {1, 1, -1, 0, 0, 0}},
                  {"mc", {1.25, 1.5, -1.5, 0, 0, 0}}};
  for (int n = 0; n < 4; n++) {
    const panta_instance limiter = start(PANTA_LIMITER, limiters[n].name, NULL);
    double increment[COUNT];
    limiter.is->limiter.limit(limiter.self, COUNT, a, b, share, increment);
    for (int i = 0; i < COUNT; i++)
      UNIT_NEAR(increment[i], limiters[n].increment[i], 0);
  }
  finish();
}

/* The s of F = mean flux - s jump / 2, for a density of 1 on the left and 2 on the right. */
static double damping(const panta_instance *flux, double u, double c, double least, double *share) {
  const double state[] = {1, 2}, physical[] = {u, 2 * u};
  double result = 0;
  const panta_flux_batch batch = {.count = 1,
                                  .variables = 1,
                                  .stride = 1,
                                  .left = {&state[0], &physical[0], &u, &c},
                                  .right = {&state[1], &physical[1], &u, &c},
                                  .floor = &least,
                                  .flux = &result,
                                  .left_share = share};
  flux->is->flux.flux(flux->self, &batch);
  return 3 * u - 2 * result;
}

UNIT_TEST(fluxes_damp_a_contact_at_their_stated_speeds) {
  const panta_instance rusanov = start(PANTA_FLUX, "rusanov", NULL);
  const panta_instance hll = start(PANTA_FLUX, "hll", NULL);
  for (int n = 0; n < 200; n++) {
    const double u = unit_random(-2, 2), c = unit_random(0, 1), least = unit_random(0, 2);
    double share = 0;
    UNIT_NEAR(damping(&rusanov, u, c, least, &share), fmax(fabs(u) + c, least), 1e-14);
    const double fan = fmax(c, least / 2);
    UNIT_NEAR(damping(&hll, u, c, least, &share), fmax(fabs(u), fan), 1e-14);
    UNIT_NEAR(share, fmin(fmax((fan - u) / (2 * fan), 0), 1), 1e-14);
  }
  finish();
}

UNIT_TEST(loader_zeroes_what_an_older_descriptor_lacks) {
  panta_eos older = start(PANTA_EOS, "ideal", (double[]){1.4, 1}).is->eos;
  CU_ASSERT_EQUAL(older.flags, PANTA_EOS_LINEAR);
  older.plugin.size = offsetof(panta_eos, flags);
  panta_descriptor copy;
  panta_error error;
  UNIT_OK(panta_descriptor_read(&older.plugin, &copy, &error), &error);
  CU_ASSERT_EQUAL(copy.eos.flags, 0);
  finish();
}

static void check_refusal(const panta_plugin *plugin, const char *cause) {
  panta_descriptor copy;
  panta_error error = {{0}};
  CU_ASSERT_EQUAL(panta_descriptor_read(plugin, &copy, &error), PANTA_BAD_INPUT);
  UNIT_CONTAINS(error.message, cause);
}

UNIT_TEST(loader_refuses_a_malformed_descriptor) {
  panta_eos eos = start(PANTA_EOS, "ideal", (double[]){1.4, 1}).is->eos;
  check_refusal(NULL, "no descriptor");
  eos.plugin.params = (panta_param[]){{.name = "a"}, {.name = "a"}, {0}};
  check_refusal(&eos.plugin, "'a' twice");
  eos.plugin.params = (panta_param[]){{.name = "a", .type = PANTA_SCALAR_FIELD}, {0}};
  check_refusal(&eos.plugin, "is a field");
  eos.plugin.name = NULL;
  check_refusal(&eos.plugin, "no name");
  eos.plugin.kind = 0;
  check_refusal(&eos.plugin, "kind");
  finish();
}
