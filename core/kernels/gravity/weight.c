/* The cells' weight. A hydrostatic pressure is curved, so on an irregular mesh its P1 gradient
 * misses rho g by O(h). The weight is therefore formed as that gradient is. */
#include "kernels/simplex.h"
#include "model/gravity.h"

RANGE_KERNEL(measure_stratification) {
  const panta_weight_job *job = context;
  const panta_step *step = job->step;
  const panta_stratification *layers = job->out.stratification;
  const vector g = uniform_vector(step->potential.g);
  EACH_LANES(e, begin, end) {
    const corner_vectors r = load_offsets(&step->after, e);
    const simplex s = simplex_of(r);
    lanes slope = splat(0), potential = splat(0), most = splat(0), least = splat(INFINITY);
    lanes inverse_size = splat(0);
    corner_values square;
    EACH_CORNER(a) {
      const panta_index *cell = &step->mesh->element_cell[a][e];
      const lanes rho = gather(job->in.rho, cell), drop = dot(g, r.at[a]);
      slope += rho * dot(g, s.normal[a]);
      potential += gather(step->potential.at_cells, cell) * (1.0 / CORNERS);
      most = larger(rho, most);
      least = smaller(rho, least);
      inverse_size = larger(gather(step->after.inverse_size, cell), inverse_size);
      square.at[a] = 0.5 * DIM * DIM * drop * drop;
    }
    store(&layers->slope[e], slope / (s.volume * dot(g, g)));
    store(&layers->contrast[e], most - least);
    store(&layers->potential[e], potential);
    store_vector(layers->sag, e, times(1 / s.volume, integrated_gradient(&s, square)));
    store(&layers->squared_speed[e],
          squared_buoyancy_speed(length(g) / inverse_size, most - least, most));
  }
}

/* With xi = g.(x - x_c), the hydrostatic pressure is rho xi + slope xi^2 / 2. This is the cell's
 * gradient of its second term. The slope is limited, so that an interface has none. */
INLINE vector weight_of_slope(const panta_weight_job *job, panta_index c) {
  const panta_step *step = job->step;
  const panta_stratification *layers = job->out.stratification;
  const cell_elements elements = elements_of(step->mesh, c);
  const lanes first = load(&step->after.cell_share[c]), share[2] = {first, 1 - first};
  vector sag = zero_vector();
  EACH_OF(side, 2) {
    const lanes drop =
        load(&step->potential.at_cells[c]) - gather(layers->potential, elements.at[side]);
    sag = plus(sag, times(share[side], plus(gather_vector(layers->sag, elements.at[side]),
                                            times(drop, uniform_vector(step->potential.g)))));
  }
  return times(minmod(gather(layers->slope, elements.at[0]), gather(layers->slope, elements.at[1])),
               sag);
}

INLINE lanes larger_of_both(const double *at_elements, const cell_elements *elements) {
  return larger(gather(at_elements, elements->at[0]), gather(at_elements, elements->at[1]));
}

/* The background weighs just what its pressure bears. At an interface that is far from rho g, and
 * would drive whatever material came there later; so the difference goes with the contrast. */
INLINE vector weight_over_background(const panta_weight_job *job, panta_index c) {
  const panta_step *step = job->step;
  const panta_background *background = job->in.background;
  const cell_elements elements = elements_of(step->mesh, c);
  const vector g = uniform_vector(step->potential.g),
               borne = load_vector(background->pressure_gradient, c);
  const lanes rho = load(&job->in.rho[c]), rest = load(&background->rho[c]);
  const lanes contrast = larger_of_both(job->out.stratification->contrast, &elements);
  const lanes needed = PANTA_KEPT_CONTRAST * larger_of_both(background->contrast, &elements);
  const lanes lost = choose(contrast < needed, 1 - contrast / needed, splat(0));
  const vector buoyancy =
      plus(times(rho - rest, g), times(rho, minus(uniform_vector(step->gravity), g)));
  return plus(borne, minus(buoyancy, times(lost, minus(borne, times(rest, g)))));
}

RANGE_KERNEL(weigh_cells) {
  const panta_weight_job *job = context;
  const panta_step *step = job->step;
  EACH_LANES(c, begin, end) {
    vector weight = times(load(&job->in.rho[c]), uniform_vector(step->gravity));
    if (job->step->has_background)
      weight = weight_over_background(job, c);
    else if (step->potential.exists)
      weight = plus(weight, weight_of_slope(job, c));
    store_vector(job->out.weight, c, weight);
  }
}

/* |C'| Em* gains g.dx times the mean of the old and the new mass. */
RANGE_KERNEL(lift_with_mesh) {
  const panta_lift_job *job = context;
  const panta_step *step = job->step;
  EACH_LANES(c, begin, end) {
    const lanes shrinkage = load(&step->before.cell_volume[c]) / load(&step->after.cell_volume[c]);
    const lanes rho = 0.5 * (load(&job->in.new_rho[c]) + shrinkage * load(&job->in.old_rho[c]));
    const lanes drop =
        step->dt * dot(uniform_vector(step->potential.g), load_vector(step->ale.node_velocity, c));
    store(&job->out.energy[c], load(&job->out.energy[c]) + rho * drop);
  }
}
