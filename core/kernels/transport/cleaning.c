/* GLM curl cleaning, a_t + c curl phi = 0 and phi_t - c curl a = 0, on each element's own curl: a
 * takes phi a step ahead, and phi is damped as by Lax and Wendroff. A field whose interpolant has
 * no curl is not touched, not even at a shock. */
#include "kernels/transport/cleaning.h"

#include "kernels/simplex.h"

/* For the vector at `row` and its cleaning field at `field`. Nothing crosses the boundary. */
INLINE void clean_row(const panta_transport_job *job, const simplex *s, panta_index e, int row,
                      int field, double c, corner_outflows *outflows, int i) {
  const panta_step *step = job->step;
  const axial curl = integrated_curl(step, s, e, &job->in.now->cell[row]);
  const lanes ahead = c * step->dt / s->volume;
  vector field_curl = zero_vector();
  axial phi_ahead = {0};
  EACH_CORNER(a) {
    axial phi;
    for (int k = 0; k < AXIALS; k++) {
      phi.at[k] = gather(job->in.now->cell[field + k], &step->mesh->element_cell[a][e]);
      phi_ahead.at[k] += (phi.at[k] + ahead * curl.at[k]) * (1.0 / CORNERS);
    }
    field_curl = plus(field_curl, cross_axial(s->normal[a], phi));
  }
  EACH_CORNER(a) {
    const vector of_row = cross_axial(s->normal[a], phi_ahead);
    const axial of_field = cross(s->normal[a], times(0.5 * ahead, field_curl));
    EACH_AXIS(k)
      store(&outflows->at[row + k][a][i], -c * of_row.at[k]);
    for (int k = 0; k < AXIALS; k++)
      store(&outflows->at[field + k][a][i], -c * (curl.at[k] / CORNERS + of_field.at[k]));
  }
}

void VARIANT(clean_elements)(const panta_transport_job *job, panta_index first,
                             corner_outflows *outflows) {
  const panta_step *step = job->step;
  EACH_LANES(i, 0, BATCH_ELEMENTS) {
    const panta_index e = first + i;
    const simplex s = simplex_of(load_offsets(&step->before, e));
    for (int row = 0; step->layout.phi && row < DIM; row++)
      clean_row(job, &s, e, VAR_A + DIM * row, step->layout.phi + AXIALS * row,
                step->scheme.cleaning_A, outflows, i);
    if (step->layout.psi)
      clean_row(job, &s, e, step->layout.J, step->layout.psi, step->scheme.cleaning_J, outflows, i);
  }
}
