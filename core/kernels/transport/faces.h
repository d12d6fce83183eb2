/* What passes through a batch of faces, given the primitive variables on their two sides. */
#ifndef PANTA_KERNELS_TRANSPORT_FACES_H
#define PANTA_KERNELS_TRANSPORT_FACES_H

#include "kernels/variant.h"

enum { BATCH = PANTA_FACE_CHUNK };

typedef double face_row[BATCH];

typedef struct face_side {
  face_row relative_velocity, speed, state[PANTA_MAX_VARIABLES], flux[PANTA_MAX_VARIABLES];
  face_row velocity[DIM], node_velocity[DIM]; /* only with A and J */
} face_side;

typedef struct face_batch {
  face_side side[2];
  face_row eta[DIM], swept, floor, left_share;
  /* What leaves the left cell and what enters the right. They differ only from VAR_A on. */
  face_row leaving[PANTA_MAX_VARIABLES + 1], entering[PANTA_MAX_VARIABLES];
} face_batch;

INLINE vector row_vector(const double *first_row, int i) {
  vector v;
  EACH_AXIS(k)
    v.at[k] = load(&first_row[k * BATCH + i]);
  return v;
}

INLINE void add_to(double *place, lanes value) {
  store(place, load(place) + value);
}

/* The volume that passes the moving face. */
INLINE lanes mean_passing(const face_batch *faces, int i) {
  return 0.5 *
         (load(&faces->side[0].relative_velocity[i]) + load(&faces->side[1].relative_velocity[i]));
}

/* The conserved variables, and their flux without the pressure's part. */
INLINE void fill_side(const panta_step *step, face_side *side, int i, const lanes *w, vector eta,
                      lanes swept, bool has_waves) {
  const lanes rho = w[VAR_RHO];
  const vector u = vector_from(&w[VAR_U]);
  const lanes passing = volume_flux(u, eta, swept);
  lanes energy = 0.5 * dot(u, u);
  flow_flux f;
  if (has_waves) {
    const tensor A = distortion_in(&step->layout, w), G = gram(A);
    const vector J = impulse_in(&step->layout, w);
    energy += stored_energy(&step->material, G, J);
    energy += cleaning_energy(&step->material, &step->layout, w);
    f = convective_flux(rho, u, energy, passing);
    add_wave_flux(&f, u, traction(&step->material, rho, G, J, eta),
                  dot(heat_flux(&step->material, rho, w[VAR_T], J), eta));

    /* (u.a) eta for each row a of A, (u.J + T) eta for J, and -q V.eta for all. */
    for (int v = VAR_A; v < step->layout.count; v++) {
      store(&side->state[v][i], w[v]);
      store(&side->flux[v][i], -swept * w[v]);
    }
    EACH_AXIS(k) {
      EACH_AXIS(row)
        if (step->layout.A)
          add_to(&side->flux[VAR_A + DIM * row + k][i], dot(u, A.row[row]) * eta.at[k]);
      if (step->layout.J)
        add_to(&side->flux[step->layout.J + k][i], (dot(u, J) + w[VAR_T]) * eta.at[k]);
      store(&side->velocity[k][i], u.at[k]);
    }
  } else {
    f = convective_flux(rho, u, energy, passing);
  }
  store(&side->relative_velocity[i], passing);
  EACH_OF(v, VAR_A) {
    store(&side->state[v][i], f.state[v]);
    store(&side->flux[v][i], f.flux[v]);
  }
}

static inline void call_flux(const panta_step *step, face_batch *faces, int count) {
  panta_flux_side sides[2];
  EACH_OF(s, 2)
    sides[s] = (panta_flux_side){.state = (double *)faces->side[s].state,
                                 .flux = (double *)faces->side[s].flux,
                                 .velocity = faces->side[s].relative_velocity,
                                 .speed = faces->side[s].speed};
  step->scheme.flux->is->flux.flux(step->scheme.flux->self,
                                   &(panta_flux_batch){.count = count,
                                                       .variables = step->layout.count,
                                                       .stride = BATCH,
                                                       .left = sides[0],
                                                       .right = sides[1],
                                                       .floor = faces->floor,
                                                       .flux = (double *)faces->leaving,
                                                       .left_share = faces->left_share});
}

/* The products B(u) dq: (u.eta) dq for all of A, J and the optional fields, and -(u.da) eta for
 * each row a of A and for J. */
INLINE void add_products(const panta_step *step, face_batch *faces, int i) {
  const face_side *left = &faces->side[0], *right = &faces->side[1];
  const vector eta = row_vector((double *)faces->eta, i);
  const vector mean =
      halfway(row_vector((double *)left->velocity, i), row_vector((double *)right->velocity, i));
  const vector u_left = row_vector((double *)left->node_velocity, i);
  const vector u_right = row_vector((double *)right->node_velocity, i);
  const lanes share = load(&faces->left_share[i]);
  const lanes through = dot(mean, eta), from_left = dot(u_left, eta), to_right = dot(u_right, eta);

  for (int v = VAR_A; v < step->layout.count; v++) {
    const lanes q_left = load(&left->state[v][i]), q_right = load(&right->state[v][i]);
    const lanes flux = load(&faces->leaving[v][i]);
    const fluctuations product = path_conservative(through * (q_right - q_left), share,
                                                   from_left * q_left, to_right * q_right);
    store(&faces->leaving[v][i], flux + product.leaving);
    store(&faces->entering[v][i], flux + product.entering);
  }
  for (int n = step->layout.A ? 0 : DIM; n < DIM + (step->layout.J > 0); n++) {
    const int row = n < DIM ? VAR_A + DIM * n : step->layout.J;
    const vector a_left = row_vector((double *)&left->state + row * BATCH, i);
    const vector a_right = row_vector((double *)&right->state + row * BATCH, i);
    const fluctuations product = path_conservative(dot(mean, minus(a_right, a_left)), share,
                                                   dot(u_left, a_left), dot(u_right, a_right));
    EACH_AXIS(k) {
      add_to(&faces->leaving[row + k][i], -product.leaving * eta.at[k]);
      add_to(&faces->entering[row + k][i], -product.entering * eta.at[k]);
    }
  }
}

#endif
