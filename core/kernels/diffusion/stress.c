/* The viscous force on a Crouzeix-Raviart velocity. It is the derivative of the dissipation
 *   sum_K 2 mu |K| dev D : dev D + sum_C penalty sum_j |jump_j|^2.
 * The first sum alone lacks Korn's inequality: elements could turn against each other like gears,
 * at no cost. So the second weighs the velocity's jump at each vertex j of a face, over -dim. That
 * is the difference between the two elements' cells opposite j, less its mean over j. */
#include "kernels/slots.h"
#include "model/viscous.h"

/* The velocities of an element's cells, less that of the first. */
INLINE corner_vectors relative_velocities(const panta_diffusion_job *job, panta_index e) {
  const vector origin = gather_vector(job->in.x, &job->step->mesh->element_cell[0][e]);
  corner_vectors u = {0};
  EACH_FROM(a, 1, CORNERS)
    u.at[a] = minus(gather_vector(job->in.x, &job->step->mesh->element_cell[a][e]), origin);
  return u;
}

INLINE tensor velocity_gradient(const simplex *s, const corner_vectors *u) {
  tensor gradient = isotropic(splat(0));
  const lanes inverse = 1 / s->volume;
  EACH_AXIS(i)
    EACH_FROM(a, 1, CORNERS)
      gradient.row[i] = plus(gradient.row[i], times(inverse * u->at[a].at[i], s->normal[a]));
  return gradient;
}

/* Subtracts the penalty's part in the forces. */
INLINE void resist_jumps(const panta_diffusion_job *job, panta_index e, vector origin,
                         const corner_vectors *u, corner_vectors *force) {
  EACH_CORNER(a) {
    const lanes penalty = gather(job->in.penalty, &job->step->mesh->element_cell[a][e]);
    vector difference[DIM], mean = zero_vector();
    EACH_AXIS(j) {
      const vector other = minus(gather_vector(job->in.x, &job->in.across[DIM * a + j][e]), origin);
      difference[j] = minus(u->at[j + (j >= a)], other);
      mean = plus(mean, scaled(1.0 / DIM, difference[j]));
    }
    EACH_AXIS(j)
      force->at[j + (j >= a)] =
          minus(force->at[j + (j >= a)], times(penalty, minus(difference[j], mean)));
  }
}

/* The force on each of an element's cells. */
RANGE_KERNEL(exert_viscous_stress) {
  const panta_diffusion_job *job = context;
  EACH_LANES(e, begin, end) {
    const simplex s = simplex_after(job->step, e);
    const corner_vectors u = relative_velocities(job, e);
    const tensor strain_rate = deviatoric_strain_rate(velocity_gradient(&s, &u));
    const lanes twice_mu = 2 * load(&job->in.coefficient[e]);
    corner_vectors force;
    EACH_CORNER(a)
      force.at[a] = times(-twice_mu, apply(strain_rate, s.normal[a]));
    resist_jumps(job, e, gather_vector(job->in.x, &job->step->mesh->element_cell[0][e]), &u,
                 &force);
    EACH_AXIS(k) {
      corner_values component;
      EACH_CORNER(a)
        component.at[a] = force.at[a].at[k];
      store_slots(job->out.slots[k], e, component);
    }
    if (!job->out.power)
      continue;
    lanes power = splat(0);
    EACH_FROM(a, 1, CORNERS)
      power -= dot(force.at[a], u.at[a]);
    corner_values share;
    EACH_CORNER(a)
      share.at[a] = power * (1.0 / CORNERS);
    store_slots(job->out.power, e, share);
  }
}

/* Also sums the owned elements' |K| shear_rate^2. */
RANGE_KERNEL(measure_shear_rate) {
  const panta_diffusion_job *job = context;
  lanes sum = splat(0);
  EACH_LANES(e, begin, end) {
    const simplex s = simplex_after(job->step, e);
    const corner_vectors u = relative_velocities(job, e);
    const lanes rate = shear_rate(deviatoric_strain_rate(velocity_gradient(&s, &u)));
    store(&job->out.shear_rate[e], rate);
    sum += keep_first(s.volume * rate * rate, job->step->mesh->owned.elements - e);
  }
  tally->sum[0] = sum_of(sum);
}

BLOCK_KERNEL(assemble_divergence) {
  const panta_divergence_job *job = context;
  const panta_step *step = job->step;
  const panta_index row = panta_term_row(step->blocks.length);
  EACH_LANES(i, 0, block->elements) {
    const panta_index e = block->first_element + i;
    vector sum = zero_vector();
    EACH_CORNER(a)
      sum = plus(sum, gather_vector(job->in.velocity, &step->mesh->element_cell[a][e]));
    const simplex s = simplex_after(step, e);
    EACH_CORNER(a)
      store(&workspace->terms[a * row + i], dot(sum, s.normal[a]) * (-1.0 / (DIM * CORNERS)));
  }
  VARIANT(sum_terms)(&job->out.sums, block, workspace->terms);
}
