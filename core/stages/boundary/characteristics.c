/* Half a Riemann problem at each open face tells which waves come in. */
#include "stages/boundary/characteristics.h"

static panta_face_law given_state(panta_fluid state, double u) {
  return (panta_face_law){PANTA_GIVEN_STATE, u, 0, state.p, state.rho};
}

/* The stream outside sweeps even the wave from the pressure inside back in. */
static bool enters_supersonically(const panta_face_sides *sides) {
  return sides->u_outside < -sides->outside.c &&
         sides->u_outside + panta_wave_to(sides->outside, sides->inside.p).head < 0;
}

static panta_face_law given_nothing(const panta_face_sides *sides) {
  const panta_fluid inside = sides->inside, outside = sides->outside;
  return (panta_face_law){PANTA_GIVEN_NOTHING, panta_max(sides->u_inside, -inside.c),
                          1 / (inside.rho * inside.c), inside.p,
                          panta_isentropic_step(outside, panta_growth_to(outside, inside.p)).rho};
}

/* Sends in the wave that takes the fluid inside to the state (p, u). */
static panta_face_law wave_toward(const panta_face_sides *sides, double p, double u,
                                  double admittance) {
  return (panta_face_law){PANTA_GIVEN_WAVE, u + admittance * (sides->inside.p - p), admittance,
                          sides->outside.p, sides->outside.rho};
}

/* Whether the outflow keeps the wave toward p, or its tail, from coming in. */
static bool leaves_supersonically(const panta_face_sides *sides, double p, panta_face_law *law) {
  const panta_wave wave = panta_wave_to(sides->inside, p);
  if (sides->u_inside >= wave.head) {
    *law = given_nothing(sides);
  } else if (sides->u_inside > wave.tail) {
    const panta_fluid sonic = panta_sonic_state(sides->inside, sides->u_inside);
    *law = wave_toward(sides, sonic.p, sonic.c, 1 / (sonic.rho * sonic.c));
    law->regime = PANTA_GIVEN_NOTHING;
  }
  return sides->u_inside > wave.tail;
}

static panta_face_law static_pressure(const panta_face_sides *sides) {
  const panta_fluid inside = sides->inside, outside = sides->outside;
  panta_face_law law;
  if (leaves_supersonically(sides, outside.p, &law))
    return law;
  const panta_wave wave = panta_wave_to(inside, outside.p);
  const double u = sides->u_inside - wave.push;
  if (u < -outside.c)
    return given_state(outside, -outside.c);
  if (fabs(outside.p - inside.p) > PANTA_LARGEST_FIXED_JUMP * panta_bulk_modulus(inside))
    return wave_toward(sides, outside.p, u, wave.admittance);
  return (panta_face_law){PANTA_GIVEN_PRESSURE, u, 0, outside.p, outside.rho};
}

/* The pressure of an inflow at this speed, which falls by `impedance` for each unit that the speed
 * gains. That is implicit, unless it is too little to matter in a step. Between cells
 * that are narrow for their depth, a difference in pressure drives far more flow. */
static panta_face_law yielding_pressure(const panta_face_sides *sides, double speed,
                                        double impedance) {
  const panta_face_law law = static_pressure(sides);
  const double c = sides->inside.c,
               least = panta_min(1 / (sides->crossings * sides->flatness * sides->flatness),
                                 c * c * sides->crossings);
  if (law.regime != PANTA_GIVEN_PRESSURE ||
      impedance <= PANTA_LEAST_IMPEDANCE * sides->inside.rho * least)
    return law;
  return wave_toward(sides, sides->outside.p, -speed, 1 / impedance);
}

/* At a static pressure, inflow brings its kinetic energy for nothing, and an eddy across the
 * opening would feed itself. So backflow must gain its speed by a fall in pressure. */
static panta_face_law ambient_pressure(const panta_face_sides *sides) {
  const double speed = panta_min(panta_max(0, -sides->u_inside), sides->outside.c);
  const double given = panta_max(0, -sides->u_outside);
  if (speed <= given)
    return static_pressure(sides);
  panta_face_sides stream = *sides;
  stream.outside = panta_steady_expansion(sides->outside,
                                          sqrt(sides->backflow * (speed * speed - given * given)));
  return yielding_pressure(&stream, speed, sides->backflow * stream.outside.rho * speed);
}

/* The reservoir's gas expands to the speed at which it meets the wave that goes in. */
static panta_face_law total_pressure(const panta_face_sides *sides) {
  const panta_fluid total = sides->outside;
  const double sonic = total.c * sqrt(2 / (total.gamma + 1));
  panta_face_sides stream = *sides;
  if (-sides->u_outside > sonic && -sides->u_outside < total.c * sqrt(2 / (total.gamma - 1))) {
    stream.outside = panta_steady_expansion(total, -sides->u_outside);
    if (enters_supersonically(&stream))
      return given_state(stream.outside, stream.u_outside);
  }
  const double last = panta_min(panta_max(0, -sides->u_inside), sonic);
  const panta_fluid before = panta_steady_expansion(total, last);
  const panta_wave wave = panta_wave_to(sides->inside, before.p);
  const double speed =
      last + (wave.push - sides->u_inside - last) / (1 + wave.admittance * before.rho * last);
  stream.outside = panta_steady_expansion(total, panta_min(panta_max(0, speed), sonic));
  return speed >= sonic ? given_state(stream.outside, -sonic)
                        : yielding_pressure(&stream, speed, stream.outside.rho * speed);
}

/* The face lies on the curve of the waves that run out into the state outside. */
static panta_face_law far_state(const panta_face_sides *sides) {
  const panta_fluid inside = sides->inside, outside = sides->outside;
  const panta_wave wave = panta_wave_to(outside, inside.p);
  const double u = sides->u_outside + wave.push;
  const double between =
      inside.p + (sides->u_inside - u) / (wave.admittance + 1 / (inside.rho * inside.c));
  panta_face_law law;
  if (leaves_supersonically(sides, between, &law))
    return law;
  if (sides->u_outside + wave.tail < 0) {
    const panta_fluid sonic = panta_sonic_state(outside, -sides->u_outside);
    return given_state(sonic, -sonic.c);
  }
  return (panta_face_law){PANTA_GIVEN_WAVE, u, wave.admittance, outside.p, wave.rho};
}

/* Material that enters an outflow brings along the wave of the state outside. */
static panta_face_law outflow(const panta_face_sides *sides) {
  panta_face_law law = given_nothing(sides);
  if (sides->u_inside >= 0)
    return law;
  const panta_face_law far = far_state(sides);
  if (far.regime == PANTA_GIVEN_STATE)
    return far;
  law.u += panta_min(1, -sides->u_inside * sides->crossings) * (far.u - law.u);
  return law;
}

panta_face_law panta_choose_law(panta_bc_rule rule, const panta_face_sides *sides) {
  if (rule.pressure == PANTA_BC_TOTAL_PRESSURE)
    return total_pressure(sides);
  if (enters_supersonically(sides))
    return given_state(sides->outside, sides->u_outside);
  if (rule.pressure == PANTA_BC_ANY_PRESSURE)
    return (panta_face_law){PANTA_GIVEN_FLOW, sides->u_outside, 0, sides->outside.p,
                            sides->outside.rho};
  if (rule.pressure == PANTA_BC_FAR_PRESSURE)
    return far_state(sides);
  if (rule.pressure == PANTA_BC_RADIATING_PRESSURE)
    return outflow(sides);
  /* A Dirichlet state has one value too many. Where it flows in or along, its wave stands for both.
   */
  if (rule.velocity == PANTA_BC_ANY_VELOCITY || !sides->is_inlet)
    return ambient_pressure(sides);
  panta_face_law law = far_state(sides);
  if (law.regime == PANTA_GIVEN_WAVE)
    law.rho = sides->outside.rho;
  return law;
}
