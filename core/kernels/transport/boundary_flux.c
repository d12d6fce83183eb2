/* The fluxes through the outer faces of the boundary cells. */
#include "kernels/transport/faces.h"

#include <string.h>

/* With the velocity imposed, A and J may come in only with the material: the waves' part of the
 * jump would pull the stress at the boundary toward the given one, and make the flow slip. */
INLINE void keep_inner_stress(const panta_layout *layout, lanes passing, lanes speed,
                              const lanes *inner, lanes *outer) {
  const lanes inflow = larger(-passing, splat(0)), part = inflow / (inflow + speed + 1e-300);
  for (int v = VAR_A; v < layout->advected; v++)
    outer[v] = inner[v] + part * (outer[v] - inner[v]);
}

/* q.eta, as the mean of both sides. Of closed faces, only those of given temperature pass heat. */
INLINE lanes conducted_heat(const panta_step *step, panta_bc_rule rule, const lanes *inner,
                            const lanes *outer, vector eta) {
  if (!step->layout.has_waves || !(rule.surface == PANTA_BC_OPEN || rule.fixed_temperature))
    return splat(0);
  const lanes *const w[2] = {inner, outer};
  lanes side[2];
  EACH_OF(s, 2)
    side[s] =
        dot(heat_flux(&step->material, w[s][VAR_RHO], w[s][VAR_T], impulse_in(&step->layout, w[s])),
            eta);
  return 0.5 * (side[0] + side[1]);
}

/* No material passes; what is left is the traction that the rule supports, its work, and heat. */
INLINE void close_faces(const panta_step *step, const panta_boundary_batch *batch,
                        face_batch *faces, int i, const lanes *w) {
  const vector eta = row_vector((double *)faces->eta, i);
  vector force = zero_vector();
  const lanes heat = load(&batch->heat_outflow[i]);
  if (step->layout.has_waves) {
    const vector J = impulse_in(&step->layout, w);
    force = traction(&step->material, w[VAR_RHO], gram(distortion_in(&step->layout, w)), J, eta);
  }
  if (batch->rule.surface == PANTA_BC_FREE)
    force = times(load(&batch->surface_stress[i]), eta);
  else if (batch->rule.velocity != PANTA_BC_WHOLE_VELOCITY)
    force = times(dot(force, eta) / dot(eta, eta), eta);

  store(&faces->leaving[VAR_RHO][i], splat(0));
  EACH_AXIS(k)
    store(&faces->leaving[VAR_U + k][i], force.at[k]);
  store(&faces->leaving[VAR_ENERGY][i], dot(vector_from(&w[VAR_U]), force) + heat);
  for (int v = VAR_A; v < step->layout.count; v++)
    store(&faces->leaving[v][i], load(&faces->side[0].flux[v][i]));
  store(&faces->left_share[i], splat(0));
}

void VARIANT(boundary_flux)(const panta_step *step, panta_boundary_batch *batch) {
  _Alignas(64) face_batch faces;
  const bool has_waves = step->layout.has_waves, is_open = batch->rule.surface == PANTA_BC_OPEN;
  EACH_LANES(i, 0, batch->count) {
    const vector eta = row_vector((double *)batch->normal, i);
    const lanes area = length(eta), swept = load(&batch->swept[i]);
    const lanes speed = load(&batch->signal_speed[i]) * area;
    lanes w[2][PANTA_MAX_VARIABLES];
    for (int v = 0; v < (has_waves ? PANTA_MAX_VARIABLES : VAR_ENERGY); v++) {
      w[0][v] = load(&batch->inner[v][i]);
      w[1][v] = is_open ? load(&batch->outer[v][i]) : w[0][v];
    }
    if (has_waves && is_open &&
        (batch->rule.velocity == PANTA_BC_WHOLE_VELOCITY ||
         batch->rule.pressure == PANTA_BC_FAR_PRESSURE))
      keep_inner_stress(&step->layout, dot(vector_from(&w[1][VAR_U]), eta) - swept, speed, w[0],
                        w[1]);

    EACH_AXIS(k)
      store(&faces.eta[k][i], eta.at[k]);

    store(&faces.floor[i], splat(0));
    EACH_OF(s, 2) {
      fill_side(step, &faces.side[s], i, w[s], eta, swept, has_waves);
      store(&faces.side[s].speed[i], speed);
      EACH_AXIS(k)
        store(&faces.side[s].node_velocity[k][i], w[s][VAR_U + k]);
    }
    store(&batch->outflow[step->layout.count][i],
          is_open ? -load(&faces.side[0].relative_velocity[i]) : splat(0));
    store(&batch->heat_outflow[i], conducted_heat(step, batch->rule, w[0], w[1], eta));
    if (!is_open)
      close_faces(step, batch, &faces, i, w[0]);
  }
  const int count = (batch->count + LANES - 1) / LANES * LANES;
  if (is_open)
    call_flux(step, &faces, count);
  for (int i = 0; has_waves && i < count; i += LANES)
    add_products(step, &faces, i);
  for (int v = 0; v < step->layout.count; v++)
    memcpy(batch->outflow[v], faces.leaving[v], (size_t)batch->count * sizeof(double));
}
