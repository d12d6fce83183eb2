/* Gravity on the dual faces. Its work, the dilatation and the enthalpy flux all refer to a face's
 * own height, so that a neutral atmosphere keeps its entropy in any flow. */
#include "kernels/gravity/faces.h"

#include "model/gravity.h"

INLINE corner_values drops_of(const panta_step *step, const corner_vectors *r) {
  corner_values drop;
  EACH_CORNER(a)
    drop.at[a] = dot(uniform_vector(step->potential.g), r->at[a]);
  return drop;
}

/* The way from node a to its dual face with b is r_b. The cell gains the work F g.r_b of the mass
 * flux, which is what the potential energy loses. Its dilatation counts the volume that passes as
 * it would be at the node's height. */
void VARIANT(add_work_of_gravity)(const panta_transport_job *job, const face_batch *faces,
                                  panta_index first, corner_outflows *outflows) {
  const panta_step *step = job->step;
  EACH_LANES(i, 0, ELEMENTS) {
    const corner_vectors r = mid_step_offsets(step, first + i);
    const corner_values drop = drops_of(step, &r);
    lanes work[CORNERS] = {0}, swelling[CORNERS] = {0}, rho_by_p[CORNERS];
    EACH_CORNER(a)
      rho_by_p[a] = gather(job->in.primitive->rho_by_p, &step->mesh->element_cell[a][first + i]);
    EACH_PAIR(a, b) {
      const lanes mass = load(&faces->leaving[VAR_RHO][face_place(a, b, i)]);
      const lanes volume = mean_passing(faces, face_place(a, b, i));
      work[a] += mass * drop.at[b];
      work[b] -= mass * drop.at[a];
      swelling[a] += volume * compression_by(drop.at[b], rho_by_p[a]);
      swelling[b] -= volume * compression_by(drop.at[a], rho_by_p[b]);
    }
    EACH_CORNER(a) {
      store(&outflows->at[VAR_ENERGY][a][i], -work[a]);
      store(&outflows->at[step->layout.count][a][i], -swelling[a]);
    }
  }
}

/* The pressure equation takes H at the nodes; this moves it to the dual faces. With a change dp of
 * the hydrostatic pressure, H u - e V changes by H (u - V + Gamma u) dp / (rho c^2). */
void VARIANT(shift_enthalpy_to_faces)(const panta_transport_job *job, const panta_block *block,
                                      const panta_workspace *workspace, const face_batch *faces,
                                      panta_index done) {
  const panta_step *step = job->step;
  EACH_LANES(i, 0, ELEMENTS) {
    const panta_index e = block->first_element + done + i;
    const corner_vectors r = mid_step_offsets(step, e);
    const corner_values drop = drops_of(step, &r);
    lanes rho_by_p = splat(0), gruneisen = splat(0);
    EACH_CORNER(a) {
      const panta_index *cell = &step->mesh->element_cell[a][e];
      rho_by_p += gather(job->in.primitive->rho_by_p, cell) * (1.0 / CORNERS);
      gruneisen += gather(job->in.primitive->gruneisen, cell) * (1.0 / CORNERS);
    }
    vector moment = zero_vector();
    EACH_PAIR(a, b) {
      const lanes passing = mean_passing(faces, face_place(a, b, i));
      const lanes flux = passing + gruneisen * (passing + load(&faces->swept[face_place(a, b, i)]));
      moment = plus(moment, times(flux * compression_by(drop.at[a] + drop.at[b], rho_by_p),
                                  minus(r.at[b], r.at[a])));
    }
    vector shift = times(1 / simplex_of(r).volume, moment);
    EACH_CORNER(a) {
      vector flux =
          times(1 + gruneisen,
                node_velocity_at(step, workspace, column_of(block->entry, CORNERS, a, done + i)));
      if (step->moves)
        flux = minus(flux, gather_vector(step->ale.node_velocity, &step->mesh->element_cell[a][e]));
      shift = minus(shift, times(compression_by(drop.at[a], rho_by_p) * (1.0 / CORNERS), flux));
    }
    double *const *velocity = job->out.star->face_velocity;
    store_vector(velocity, e, plus(load_vector(velocity, e), shift));
  }
}
