/* At low Mach the pressure equation must count the volume that the dual faces really pass, or the
 * density would wander. */
#include "kernels/transport/dual_faces.h"

INLINE vector old_velocity_at(const panta_step *step, const panta_workspace *workspace,
                              const panta_local *entries) {
  const pack cell = gather_packs(workspace->cells, entries);
  const vector limited = vector_from(&cell.at[VAR_U]);
  return step->scheme.limits_conserved ? times(1 / cell.at[VAR_RHO], limited) : limited;
}

/* 0 in a well-shaped element and 1 in a flat one, by its squared condition number
 * sum r.r sum n.n / (d |K|)^2. */
INLINE lanes flatness(const corner_vectors *r, const simplex *s) {
  lanes lengths = splat(0), areas = splat(0);
  EACH_CORNER(a) {
    lengths += dot(r->at[a], r->at[a]);
    areas += dot(s->normal[a], s->normal[a]);
  }
  const double least = PANTA_FLAT_CONDITION * PANTA_FLAT_CONDITION;
  const lanes condition = lengths * areas / (DIM * DIM * s->volume * s->volume);
  return smaller(larger((condition - least) * (1 / (3 * least)), splat(0)), splat(1));
}

/* Lets a face pass a further volume of the material upwind. */
INLINE void pass_more(face_batch *faces, int place, lanes volume) {
  EACH_OF(v, VAR_A)
    add_to(&faces->leaving[v][place],
           volume * choose(volume > 0, load(&faces->side[0].state[v][place]),
                           load(&faces->side[1].state[v][place])));
}

/* A flux that leans to one side passes another volume than the sides' mean. The pressure equation
 * would be unstable with that, so the face makes up the difference. */
INLINE void centre_volume(face_batch *faces, int place, lanes low_mach) {
  const lanes lean = 0.5 - load(&faces->left_share[place]);
  if (max_of(magnitude(lean)) > 0)
    pass_more(faces, place,
              low_mach * lean *
                  (load(&faces->side[1].relative_velocity[place]) -
                   load(&faces->side[0].relative_velocity[place])));
}

/* Takes a uniform velocity out of what an element's dual faces pass. */
static void withdraw_velocity(const panta_step *step, face_batch *faces, int i, vector velocity) {
  EACH_PAIR(a, b) {
    const int place = face_place(a, b, i);
    const lanes extra = -dot(velocity, row_vector((double *)faces->eta, place));
    add_to(&faces->leaving[step->layout.count][place], -extra);
    EACH_OF(side, 2)
      add_to(&faces->side[side].relative_velocity[place], extra);
    pass_more(faces, place, extra);
  }
}

/* The old velocity's part in the debt, which is measured on the new element. What the first step
 * leaves out is its flux through the old one. */
INLINE vector counted_old_velocity(const panta_step *step, panta_index e, vector old) {
  const double left_out = 0.5 - step->old_velocity_share;
  if (left_out == 0 || !step->moves)
    return scaled(step->old_velocity_share, old);
  const simplex before = simplex_of(load_offsets(&step->before, e));
  const corner_vectors r = load_offsets(&step->after, e);
  vector moment = zero_vector();
  EACH_CORNER(a)
    moment = plus(moment, times(dot(old, before.normal[a]), r.at[a]));
  return minus(scaled(0.5, old), times(left_out / simplex_of(r).volume, moment));
}

/* The dual faces' volume fluxes, and the one velocity in each element that they amount to, less the
 * mean of its nodes'. In a linear field the slopes make half of that, so the pressure equation
 * counts twice their part. The rest is a ripple among the nodes, which would grow if it were
 * counted; the faces give it up instead. They give up all in a flat element, where the term turns a
 * velocity across it into one along it, times the aspect ratio; and the share that theta leaves
 * uncounted. */
void VARIANT(measure_volume_flux)(const panta_transport_job *job, const panta_block *block,
                                  const panta_workspace *workspace, face_batch *faces,
                                  panta_index done) {
  const panta_step *step = job->step;
  const panta_transported *star = job->out.star;
  EACH_LANES(i, 0, ELEMENTS) {
    const panta_index e = block->first_element + done + i;
    const corner_vectors r = mid_step_offsets(step, e);
    vector nodes = zero_vector(), old = zero_vector(), moment = zero_vector();
    vector node[CORNERS], of_slopes = zero_vector();
    lanes low_mach = splat(1);
    EACH_CORNER(a) {
      const panta_local *entries = column_of(block->entry, CORNERS, a, done + i);
      node[a] = node_velocity_at(step, workspace, entries);
      nodes = plus(nodes, scaled(1.0 / CORNERS, node[a]));
      old = plus(old, scaled(1.0 / CORNERS, old_velocity_at(step, workspace, entries)));
      low_mach =
          smaller(gather(job->in.primitive->low_mach, &step->mesh->element_cell[a][e]), low_mach);
    }
    EACH_PAIR(a, b) {
      const int place = face_place(a, b, i);
      centre_volume(faces, place, low_mach);
      const lanes passing = mean_passing(faces, place);
      const vector eta = row_vector((double *)faces->eta, place), edge = minus(r.at[b], r.at[a]);
      const lanes flux = passing + load(&faces->swept[place]);
      store(&faces->leaving[step->layout.count][place], -passing);
      moment = plus(moment, times(flux - dot(nodes, eta), edge));
      of_slopes = plus(of_slopes, times(flux - 0.5 * dot(plus(node[a], node[b]), eta), edge));
    }
    const simplex s = simplex_of(r);
    const vector beyond = times(1 / s.volume, moment);
    const vector counted = times(2 * (1 - flatness(&r, &s)) / s.volume, of_slopes);
    vector withdrawn = minus(beyond, scaled(panta_face_velocity_share(step), counted));
    if (job->in.bypass)
      withdrawn = minus(withdrawn, scaled(job->in.bypass_factor, load_vector(job->in.bypass, e)));
    withdraw_velocity(step, faces, i, times(low_mach, withdrawn));
    store(&star->low_mach[e], low_mach);
    /* The equation counts it half a step after transport. So half of it is a debt in the making,
     * whose share is repaid at once; else still water under an opening begins to stir. */
    const vector repaid = scaled(0.5 * step->repaid_share, counted);
    store_vector(star->face_velocity, e, plus(counted, repaid));
    store_vector(star->debt_velocity, e,
                 plus(repaid, minus(counted_old_velocity(step, e, old), nodes)));
  }
}
