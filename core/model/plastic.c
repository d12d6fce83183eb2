/* The strain is Cayley's, C = (g - I) / (g + I) for g = G / det(G)^(1/3). It equals the logarithmic
 * one up to its cube, and needs no eigenvectors. The return leaves the share `kept` of it. */
#include "model/plastic.h"

#include "model/elastic.h"

enum { CHUNK = PANTA_PLASTIC_CHUNK, MOST_ITERATIONS = 60 };

/* Of the elastic strain. Newton's next step would be a hundred times smaller at least. */
static const double ACCURACY = 1e-9, ROUNDING = 1e-15;

SPACE double von_mises(mat3 stress) {
  const mat3 deviator = mat_deviator(stress);
  return sqrt(1.5 * mat_dot(deviator, deviator));
}

/* sqrt(I + change) - I, by Heron's method. */
static mat3 root_of(mat3 change) {
  mat3 u = mat_times(0.5, change);
  for (int n = 0; n < MOST_ITERATIONS; n++) {
    const mat3 excess = mat_add(mat_add(mat_product(u, u), 2, u), -1, change);
    const mat3 step = mat_product(excess, mat_inverse(mat_shift(u, 1)));
    u = mat_add(u, -0.25, mat_add(step, 1, mat_transposed(step)));
    if (!(mat_dot(step, step) > ROUNDING))
      break;
  }
  return u;
}

mat3 panta_unrotated(mat3 a) {
  return root_of(metric_change(a));
}

/* A point that flows, and the bracket of its increment. */
typedef struct search {
  panta_plastic_point *point;
  mat3 strain;
  double size;    /* sqrt(2/3 C:C) */
  double scale;   /* det(G)^(1/3) */
  double modulus; /* rho cs^2 scale^2 */
  double low, high;
} search;

/* (g - I) / kept = 2 C / (I - kept C) */
SPACE mat3 change_by_share(const search *at, double kept) {
  return mat_times(
      2, mat_product(at->strain, mat_inverse(mat_shift(mat_times(-kept, at->strain), 1))));
}

static search begin_search(const panta_plasticity *model, panta_plastic_point *point,
                           double stress) {
  const mat3 change = metric_change(point->a);
  const double scale = cbrt(1 + volume_change(change));
  const mat3 shape = mat_times(1 / scale, mat_shift(change, 1 - scale));
  const mat3 strain = mat_product(shape, mat_inverse(mat_shift(shape, 2)));
  const double size = sqrt(2.0 / 3 * mat_dot(strain, strain));
  point->flow.increment = size * (1 - point->flow.stress / stress);
  return (search){point, strain, size, scale, point->rho * model->cs * model->cs * scale * scale,
                  0,     size};
}

/* Newton's step for stress(kept) = flow stress, or else a bisection. Returns whether it is done. */
static bool improve(search *at, double flow_stress, double hardening) {
  panta_plastic_flow *flow = &at->point->flow;
  const double elastic = at->size - flow->increment, kept = elastic / at->size;
  const mat3 change = change_by_share(at, kept);
  const double stiffness =
      at->modulus / at->size *
      von_mises(mat_product(mat_shift(mat_times(kept, change), 1), mat_deviator(change)));
  const double step = (stiffness * elastic - flow_stress) / (stiffness + hardening);
  *(step > 0 ? &at->low : &at->high) = flow->increment;
  const double next = flow->increment + step, accuracy = ACCURACY * elastic + ROUNDING;
  const bool is_done = !(fabs(step) > accuracy) || at->high - at->low <= ROUNDING;
  flow->increment =
      is_done || (next > at->low && next < at->high) ? next : 0.5 * (at->low + at->high);
  flow->stress = flow_stress;
  return is_done;
}

static void finish(const search *at) {
  panta_plastic_flow *flow = &at->point->flow;
  if (!isnan(flow->increment))
    flow->increment = fmax(0, fmin(at->size, flow->increment));
  flow->kept = 1 - flow->increment / at->size;
  const mat3 shape = mat_times(flow->kept, change_by_share(at, flow->kept));
  const double scale = at->scale / cbrt(1 + volume_change(shape));
  at->point->a = root_of(mat_shift(mat_times(scale, shape), scale - 1));
}

typedef struct question {
  double rho[CHUNK], T[CHUNK], strain[CHUNK], rate[CHUNK];
  double stress[CHUNK], by_strain[CHUNK], by_rate[CHUNK];
} question;

static void pose(const panta_plasticity *model, const panta_plastic_point *point, int i,
                 question *asked) {
  asked->rho[i] = point->rho;
  asked->T[i] = point->T + point->T_by_heat * point->flow.stress * point->flow.increment;
  asked->strain[i] = point->plastic_strain + point->flow.increment;
  asked->rate[i] = point->flow.increment / model->dt;
}

static void ask(const panta_plasticity *model, int count, question *asked) {
  model->law->flow_stress(model->self, &(panta_flow_stress_batch){
                                           count, asked->rho, asked->T, asked->strain, asked->rate,
                                           asked->stress, asked->by_strain, asked->by_rate});
}

void panta_return_to_yield(const panta_plasticity *model, int count, panta_plastic_point *points) {
  question asked;
  search searches[CHUNK];
  for (int i = 0; i < count; i++) {
    points[i].flow = (panta_plastic_flow){.kept = 1};
    pose(model, &points[i], i, &asked);
  }
  ask(model, count, &asked);
  int open = 0;
  for (int i = 0; i < count; i++) {
    const double stress =
        points[i].rho * model->cs * model->cs * von_mises(shear_stress(points[i].a));
    points[i].flow.stress = asked.stress[i];
    if (stress > asked.stress[i])
      searches[open++] = begin_search(model, &points[i], stress);
    else if (isnan(asked.stress[i]))
      points[i].a = mat_diagonal(NAN);
  }
  for (int iteration = 1; open > 0; iteration++) {
    for (int i = 0; i < open; i++)
      pose(model, searches[i].point, i, &asked);
    ask(model, open, &asked);
    for (int i = open - 1; i >= 0; i--) {
      const double hardening = fmax(0, asked.by_strain[i] + asked.by_rate[i] / model->dt);
      if (improve(&searches[i], asked.stress[i], hardening) || iteration == MOST_ITERATIONS) {
        finish(&searches[i]);
        searches[i] = searches[--open];
      }
    }
  }
}
