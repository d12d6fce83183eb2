/* Over a background, the flux damps the density's departure from it. */
#include "kernels/gravity/faces.h"
#include "model/gravity.h"

RANGE_KERNEL(measure_departure) {
  const panta_departure_job *job = context;
  const panta_background *background = job->out.background;
  EACH_LANES(c, begin, end)
    store(&background->departure[c], load(&job->in.rho[c]) - load(&background->rho[c]));
}

RANGE_KERNEL(differentiate_departure) {
  const panta_departure_job *job = context;
  const panta_background *background = job->out.background;
  EACH_LANES(e, begin, end) {
    const simplex s = simplex_after(job->step, e);
    vector sum = zero_vector();
    EACH_CORNER(a)
      sum = plus(sum, times(gather(background->departure, &job->step->mesh->element_cell[a][e]),
                            s.normal[a]));
    store_vector(background->element_gradient, e, times(1 / s.volume, sum));
  }
}

RANGE_KERNEL(average_departure_gradient) {
  const panta_departure_job *job = context;
  const panta_background *background = job->out.background;
  EACH_LANES(c, begin, end) {
    const cell_elements elements = elements_of(job->step->mesh, c);
    const lanes share = load(&job->step->after.cell_share[c]);
    store_vector(
        background->departure_gradient, c,
        plus(times(share, gather_vector(background->element_gradient, elements.at[0])),
             times(1 - share, gather_vector(background->element_gradient, elements.at[1]))));
  }
}

/* Only the share of the signal speed that exceeds the flow's damps the departure, so the flux stays
 * upwind. Momentum and energy change with the density, so a uniform velocity stays uniform. */
INLINE void replace_jump(face_batch *faces, int n, lanes departure, lanes contrast) {
  face_side *left = &faces->side[0], *right = &faces->side[1];
  const lanes rho = load(&left->state[VAR_RHO][n]), other = load(&right->state[VAR_RHO][n]),
              jump = other - rho;
  const lanes flow = larger(magnitude(load(&left->relative_velocity[n])),
                            magnitude(load(&right->relative_velocity[n])));
  const lanes signal =
      larger(load(&faces->floor[n]), flow + larger(load(&left->speed[n]), load(&right->speed[n])));
  const lanes wanted = bounded_jump(departure, jump, smaller(contrast, smaller(rho, other)));
  const lanes spared = choose(signal > flow, 1 - flow / signal, splat(0)) * (jump - wanted);
  store(&right->state[VAR_RHO][n], rho + (jump - spared));
  const lanes share = spared / (rho + other);
  EACH_FROM(v, VAR_U, VAR_A)
    add_to(&right->state[v][n], -share * (load(&left->state[v][n]) + load(&right->state[v][n])));
}

void VARIANT(spare_background)(const panta_transport_job *job, face_batch *faces,
                               panta_index first) {
  const panta_step *step = job->step;
  const panta_background *background = job->in.background;
  EACH_LANES(i, 0, ELEMENTS) {
    const corner_vectors r = load_offsets(&step->after, first + i);
    corner_values departure;
    corner_vectors gradient;
    EACH_CORNER(a) {
      const panta_index *cell = &step->mesh->element_cell[a][first + i];
      departure.at[a] = gather(background->departure, cell);
      gradient.at[a] = gather_vector(background->departure_gradient, cell);
    }
    EACH_PAIR(a, b) {
      const lanes jump = departure.at[b] - departure.at[a] + dot(gradient.at[b], r.at[a]) -
                         dot(gradient.at[a], r.at[b]);
      replace_jump(faces, face_place(a, b, i), jump, load(&background->contrast[first + i]));
    }
  }
}
