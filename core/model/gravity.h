/* A material in gravity, at a point. A `drop` is g.dx: the fall of the potential along a way. */
#ifndef PANTA_MODEL_GRAVITY_H
#define PANTA_MODEL_GRAVITY_H

#include "model/tensor.h"
#include "model/tuning.h"

/* The share by which a parcel is compressed as it sinks through hydrostatic pressure: g.dx / c^2.
 */
INLINE lanes compression_by(lanes drop, lanes rho_by_p) {
  return larger(smaller(rho_by_p * drop, splat(PANTA_MOST_COMPRESSION)),
                splat(-PANTA_MOST_COMPRESSION));
}

/* The neutral profile through a cell: hydrostatic, and of the cell's entropy. */
typedef struct neutral_profile {
  lanes rho, rho_by_p, gruneisen;
} neutral_profile;

/* Its change of density, to second order: d(c^2) = Gamma g.dx. */
INLINE lanes neutral_change(const neutral_profile *profile, lanes drop) {
  const lanes compression = compression_by(drop, profile->rho_by_p);
  return profile->rho * compression * (1 + 0.5 * (1 - profile->gruneisen) * compression);
}

/* g r drho / rho: for internal waves on a cell of size r, over which the density has a contrast. */
INLINE lanes squared_buoyancy_speed(lanes drop, lanes contrast, lanes rho) {
  return drop * contrast / rho;
}

/* The jump of the departure from a background, kept near the range from zero to the density's own
 * jump. Damping a jump beyond that would break the density's bounds where an interface has moved.
 */
INLINE lanes bounded_jump(lanes departure, lanes jump, lanes scale) {
  const lanes margin = PANTA_DEPARTURE_MARGIN * scale;
  return larger(smaller(departure, larger(jump, splat(0)) + margin),
                smaller(jump, splat(0)) - margin);
}

/* The one nearer to zero, or zero if their signs differ. */
INLINE lanes minmod(lanes a, lanes b) {
  return larger(smaller(a, b), smaller(larger(a, b), splat(0)));
}

#endif
