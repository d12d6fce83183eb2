/* The Mie-Gruneisen solid on the Hugoniot Us = c0 + s up, with rho Gamma = rho0 gamma0.
 * With the strain x = 1 - rho0/rho, the specific energy and the temperature are
 *   e = f(x) + p / (rho0 gamma0),   f = p_H (x/2 - 1/gamma0) / rho0,
 *   T = theta(x) + e / cv,          theta = T_s - e_s / cv,
 * where s marks the isentrope through (rho0, p = 0, T0). */
#include <panta/eos.h>

/* theta has no closed form. It is tabulated in u = (rho - rho0) / (rho + rho0) = x / (2 - x). */
enum { NODES_PER_UNIT = 1024, NODES = 2 * NODES_PER_UNIT + 2 };

/* The material is refused below a tenth of rho0, and near the Hugoniot's pole at x = 1/s. */
static const double least_strain = -9, share_of_pole = 0.95;

typedef struct constants {
  double rho0, c0_squared, s, gamma0, inverse_gamma0, inverse_cv, e_by_p, greatest_strain;
} constants;

typedef struct solid {
  constants is;
  double theta[NODES], theta_step[NODES]; /* the step is dtheta/du times the spacing */
} solid;

enum { RHO0, C0, S, GAMMA0, CV, T0 };
static const panta_param params[] = {
    [RHO0] = {"rho0", "density at zero pressure", .bounds = PANTA_ABOVE},
    [C0] = {"c0", "bulk sound speed there", .bounds = PANTA_ABOVE},
    [S] = {"s", "slope of the shock speed, Us = c0 + s up",
           .bounds = PANTA_AT_LEAST | PANTA_AT_MOST, .upper = 10},
    [GAMMA0] = {"gamma0", "Gruneisen coefficient at rho0", .bounds = PANTA_ABOVE | PANTA_AT_MOST,
                .upper = 10},
    [CV] = {"cv", "specific heat at constant volume", .bounds = PANTA_ABOVE},
    [T0] = {"T0", "temperature at rho0 and zero pressure", .presence = PANTA_DEFAULTED,
            .fallback = 300, .bounds = PANTA_ABOVE},
    {0}};

typedef struct curve {
  double value, slope;
} curve;

/* f(x), from p_H = rho0 c0^2 x / D. In compression D = (1 - s x)^2. In tension D = 1 - 2 s x, which
 * joins it with two derivatives and keeps p_H monotone. */
static inline curve reference_energy(const constants *is, double x) {
  const double squeeze = is->s * panta_max(x, 0);
  const double inverse_d = 1 / (1 - 2 * is->s * x + squeeze * squeeze);
  const double hugoniot = is->c0_squared * x * inverse_d;
  const double hugoniot_slope = is->c0_squared * (1 - squeeze * squeeze) * inverse_d * inverse_d;
  const double lever = x / 2 - is->inverse_gamma0;
  return (curve){hugoniot * lever, hugoniot_slope * lever + hugoniot / 2};
}

/* dtheta/dx, from dT_s/dx = gamma0 T_s and de_s/dx = p_s / rho0. */
static inline double theta_slope(const constants *is, double x, double theta) {
  return is->gamma0 * (theta + reference_energy(is, x).value * is->inverse_cv);
}

static inline bool is_in_range(const constants *is, double x) {
  return (x >= least_strain) & (x <= is->greatest_strain);
}

static double strain_at(int node) {
  return 2.0 * (node - NODES_PER_UNIT) / node;
}

/* The classical Runge-Kutta step. */
static double advance_theta(const constants *is, double x, double dx, double theta) {
  const double k1 = theta_slope(is, x, theta);
  const double k2 = theta_slope(is, x + dx / 2, theta + dx / 2 * k1);
  const double k3 = theta_slope(is, x + dx / 2, theta + dx / 2 * k2);
  const double k4 = theta_slope(is, x + dx, theta + dx * k3);
  return theta + dx / 6 * (k1 + 2 * k2 + 2 * k3 + k4);
}

/* From rho0 up to the first node outside the range. */
static void tabulate(solid *self, double theta, int direction) {
  for (int node = NODES_PER_UNIT;; node += direction) {
    const double x = strain_at(node);
    self->theta[node] = theta;
    self->theta_step[node] = theta_slope(&self->is, x, theta) * (2 - x) / node;
    if (!is_in_range(&self->is, x))
      return;
    theta = advance_theta(&self->is, x, strain_at(node + direction) - x, theta);
  }
}

static const char *setup(void *instance, const panta_argument *arguments) {
  solid *self = instance;
  self->is = (constants){.rho0 = arguments[RHO0].number,
                         .c0_squared = arguments[C0].number * arguments[C0].number,
                         .s = arguments[S].number,
                         .gamma0 = arguments[GAMMA0].number,
                         .inverse_gamma0 = 1 / arguments[GAMMA0].number,
                         .inverse_cv = 1 / arguments[CV].number,
                         .e_by_p = 1 / (arguments[RHO0].number * arguments[GAMMA0].number),
                         .greatest_strain = share_of_pole / panta_max(arguments[S].number, 1)};
  tabulate(self, arguments[T0].number, 1);
  tabulate(self, arguments[T0].number, -1);
  return NULL;
}

PANTA_VECTORISED
static void energy(const void *self, int count, const double *restrict rho,
                   const double *restrict p, double *restrict value, double *restrict by_rho,
                   double *restrict by_p) {
  const constants is = ((const solid *)self)->is;
#pragma omp simd
  for (int i = 0; i < count; i++) {
    const double expansion = is.rho0 / rho[i], x = 1 - expansion;
    const curve f = reference_energy(&is, x);
    const double e = f.value + p[i] * is.e_by_p + (is_in_range(&is, x) ? 0 : NAN);
    value[i] = rho[i] * e;
    by_rho[i] = e + f.slope * expansion;
    by_p[i] = rho[i] * is.e_by_p;
  }
}

/* Cubic Hermite interpolation. */
static inline double theta_at(const double *theta, const double *step, double x) {
  const double place = 2 * NODES_PER_UNIT / (2 - x);
  const int node = (int)place;
  const double t = place - node, rise = theta[node + 1] - theta[node];
  const double bend = (1 - t) * (step[node] - rise) - t * (step[node + 1] - rise);
  return theta[node] + t * (rise + (1 - t) * bend);
}

PANTA_VECTORISED
static void temperature(const void *self, int count, const double *restrict rho,
                        const double *restrict p, double *restrict value, double *restrict by_rho,
                        double *restrict by_p) {
  const constants is = ((const solid *)self)->is;
  const double *table = ((const solid *)self)->theta, *steps = ((const solid *)self)->theta_step;
#pragma omp simd
  for (int i = 0; i < count; i++) {
    const double volume = 1 / rho[i], expansion = is.rho0 * volume, x = 1 - expansion;
    const curve f = reference_energy(&is, x);
    const double clamped = panta_min(panta_max(x, least_strain), is.greatest_strain);
    const double theta = theta_at(table, steps, clamped) + (is_in_range(&is, x) ? 0 : NAN);
    value[i] = theta + (f.value + p[i] * is.e_by_p) * is.inverse_cv;
    by_rho[i] = (theta_slope(&is, x, theta) + f.slope * is.inverse_cv) * expansion * volume;
    by_p[i] = is.e_by_p * is.inverse_cv;
  }
}

const panta_plugin *panta_entry(void) {
  static const panta_eos eos = {
      .plugin = {PANTA_DESCRIBE(PANTA_EOS, panta_eos), .name = "mie_gruneisen",
                 .description = "Mie-Gruneisen solid with a linear shock-speed law",
                 .params = params, .instance_size = sizeof(solid), .setup = setup},
      .energy = energy,
      .temperature = temperature};
  return &eos.plugin;
}
