/* The artificial viscosity that captures shocks: Q_t = div(nu grad Q), for all conserved Q. */
#ifndef PANTA_MODEL_SHOCK_H
#define PANTA_MODEL_SHOCK_H

#include "model/tensor.h"
#include "model/tuning.h"

/* From 0 to 1, by the jump in velocity across an element, -h div u. An expansion has none. */
INLINE lanes shock_sensor(lanes jump, lanes sound) {
  const lanes rise = (jump / sound - PANTA_WEAK_COMPRESSION) *
                     (1 / (PANTA_STRONG_COMPRESSION - PANTA_WEAK_COMPRESSION));
  return smaller(larger(rise, splat(0)), splat(1));
}

/* nu = phi h (0.3 c + 0.5 jump), after von Neumann, Richtmyer and Landshoff. An element whose
 * least height is h exchanges at most (d + 1) d^2 nu dt / h^2 of its part of a cell. */
INLINE lanes shock_viscosity(lanes height, lanes jump, lanes sound, lanes dt) {
  const lanes speed = PANTA_LINEAR_VISCOSITY * sound + PANTA_QUADRATIC_VISCOSITY * jump;
  return height * smaller(larger(shock_sensor(jump, sound) * speed, splat(0)),
                          PANTA_MOST_EXCHANGE / ((DIM + 1) * DIM * DIM * dt) * height);
}

/* A shock leaves velocities that compress single cells, which a P1 pressure cannot see. So the flux
 * goes on damping in its wake, at a speed s with ds/dt = -s^2 / (50 r). */
INLINE lanes wake_speed(lanes last, lanes viscosity, lanes inverse_size, double dt) {
  return larger(PANTA_WAKE_SPEED * viscosity * inverse_size,
                last / (1 + dt / PANTA_WAKE_CELLS * last * inverse_size));
}

#endif
