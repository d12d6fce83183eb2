/* What follows from the state `now`: primitive variables, totals, faults and speeds. */
#include "kernels/eos_chunk.h"
#include "kernels/simplex.h"

/* 1 where the value is not a positive number. */
INLINE lanes fault_unless_positive(lanes value) {
  return choose((value > 0) & (value < INFINITY), splat(0), splat(1));
}

INLINE lanes settle_solid(const panta_flow *flow, panta_index c, const thermal_state *thermal,
                          const panta_eos_values *temperature, int i) {
  const lanes rho = load(&flow->now.cell[VAR_RHO][c]), T = load(&temperature->value[i]);
  const lanes by_heat = load(&temperature->by_p[i]) / thermal->by_p;
  const tensor A = load_tensor(&flow->now.cell[VAR_A], c);
  const lanes speed = signal_speed(&flow->material, gram(A), load_vector(&flow->now.cell[VAR_J], c),
                                   T, rho * by_heat);
  store(&flow->T[c], T);
  store(&flow->T_by_heat[c], by_heat);
  store(&flow->T_by_compression[c],
        rho * load(&temperature->by_rho[i]) + thermal->enthalpy * by_heat);
  store(&flow->signal_speed[c], speed);
  /* Without shear stiffness A is passive, and may wind up until its determinant is lost. */
  const lanes faults = fault_unless_positive(1 + speed + 0 * T);
  return flow->material.cs > 0 ? faults + fault_unless_positive(determinant(A)) : faults;
}

static void settle_thermodynamics(const panta_flow *flow, panta_index first, panta_index end,
                                  panta_tally *tally) {
  const double *rho = flow->now.cell[VAR_RHO];
  _Alignas(64) eos_chunk chunk;
  _Alignas(64) panta_eos_values temperature;
  evaluate_cells(flow, &chunk, rho, flow->now.p, first, end);
  if (flow->layout.A) {
    panta_eos_temperature(&flow->thermodynamics, chunk.count, &rho[first], chunk.p, &temperature);
    for (int i = chunk.count; i % LANES; i++)
      temperature.value[i] = temperature.by_rho[i] = temperature.by_p[i] = 1;
  }
  lanes faults = splat(0), rate = splat(0), fastest = splat(0), mach = splat(0);
  EACH_LANES(i, 0, chunk.count) {
    const panta_index c = first + i;
    const thermal_state thermal = thermal_state_at(flow, &chunk, i, rho, first);
    lanes fault = fault_unless_positive(thermal.enthalpy) + fault_unless_positive(thermal.by_p);
    if (flow->energy_by_rho)
      store(&flow->energy_by_rho[c], thermal.by_rho);
    if (flow->layout.A)
      fault += settle_solid(flow, c, &thermal, &temperature, i);
    faults += keep_first(fault, end - c);
    if (flow->measures_sound) {
      const lanes sound = root(thermal.enthalpy / (thermal.by_p * load(&rho[c])));
      const lanes speed = length(load_vector(flow->velocity, c));
      rate =
          larger(keep_first((speed + sound) * load(&flow->after.inverse_size[c]), end - c), rate);
      fastest = larger(keep_first(sound, end - c), fastest);
      mach = larger(keep_first(speed / sound, end - c), mach);
    }
  }
  double *most = tally->max;
  tally->sum[PANTA_SUM_FAULTS] += sum_of(faults);
  most[PANTA_MAX_SOUND_RATE] = panta_max(max_of(rate), most[PANTA_MAX_SOUND_RATE]);
  most[PANTA_MAX_SOUND_SPEED] = panta_max(max_of(fastest), most[PANTA_MAX_SOUND_SPEED]);
  most[PANTA_MAX_MACH] = panta_max(max_of(mach), most[PANTA_MAX_MACH]);
}

/* The speeds that limit the step. A mesh that follows the flow hardly sees it pass, so the flow
 * relative to the mesh's mean motion counts too: the step must still shrink with the cells. */
RANGE_KERNEL(measure_pace) {
  const panta_flow *flow = context;
  const vector gravity = uniform_vector(flow->gravity);
  lanes most[PANTA_MAX_SPEED + 1] = {0};
  EACH_LANES(c, begin, end) {
    const vector u = load_vector(flow->velocity, c);
    const lanes inverse_size = load(&flow->after.inverse_size[c]), speed = length(u);
    lanes relative = speed, pace = speed;
    if (flow->moves) {
      relative = length(minus(u, load_vector(flow->node_velocity, c)));
      pace = larger(relative, length(minus(u, uniform_vector(flow->mean_mesh_velocity))));
    }
    if (flow->layout.A)
      pace += load(&flow->signal_speed[c]);
    const vector push =
        times(1 / load(&flow->now.cell[VAR_RHO][c]), load_vector(flow->first_gradient, c));
    const vector net = minus(gravity, push);
    const lanes value[] = {[PANTA_MAX_FLOW_RATE] = (pace + flow->c_alpha) * inverse_size,
                           [PANTA_MAX_RELATIVE_SPEED] = relative,
                           [PANTA_MAX_ACCELERATION_RATE] =
                               larger(dot(net, net), dot(gravity, gravity)) * inverse_size *
                               inverse_size,
                           [PANTA_MAX_INVERSE_SIZE] = inverse_size,
                           [PANTA_MAX_SPEED] = speed};
    for (int n = 0; n <= PANTA_MAX_SPEED; n++)
      most[n] = larger(keep_first(value[n], end - c), most[n]);
  }
  for (int n = 0; n <= PANTA_MAX_SPEED; n++) {
    const double value = n == PANTA_MAX_ACCELERATION_RATE ? sqrt(max_of(most[n])) : max_of(most[n]);
    tally->max[n] = panta_max(value, tally->max[n]);
  }
}

RANGE_KERNEL(settle_cells) {
  const panta_flow *flow = context;
  const bool needs_eos = flow->layout.A || flow->energy_by_rho || flow->measures_sound;
  EACH_CHUNK(first, begin, end) {
    const panta_index last = first + chunk_length(first, end);
    lanes sum[PANTA_SUM_VECTOR + DIM] = {0};
    EACH_LANES(c, first, last) {
      const lanes volume = load(&flow->after.cell_volume[c]);
      const lanes rho = load(&flow->now.cell[VAR_RHO][c]);
      const lanes energy = load(&flow->now.cell[VAR_ENERGY][c]);
      const vector m = load_vector(&flow->now.cell[VAR_U], c), u = times(1 / rho, m);
      store_vector(flow->velocity, c, u);
      lanes value[PANTA_SUM_VECTOR + DIM] = {
          [PANTA_SUM_FAULTS] = fault_unless_positive(rho + 0 * (dot(u, u) + energy)),
          [PANTA_SUM_VOLUME] = volume,
          [PANTA_SUM_MASS] = volume * rho,
          [PANTA_SUM_ENERGY] = volume * energy};
      EACH_AXIS(k)
        value[PANTA_SUM_VECTOR + k] = volume * m.at[k];
      for (int n = 0; n < PANTA_SUM_VECTOR + DIM; n++)
        sum[n] += keep_first(value[n], end - c);
    }
    for (int n = 0; n < PANTA_SUM_VECTOR + DIM; n++)
      tally->sum[n] += sum_of(sum[n]);
    if (needs_eos)
      settle_thermodynamics(flow, first, last, tally);
    VARIANT(measure_pace)(flow, first, last, tally);
  }
}

/* Sums the internal energy, and counts the vertices whose state is not physical. */
RANGE_KERNEL(settle_vertices) {
  const panta_flow *flow = context;
  _Alignas(64) eos_chunk chunk;
  EACH_CHUNK(first, begin, end) {
    lanes faults = splat(0), energy = splat(0);
    chunk.count = chunk_length(first, end);
    EACH_LANES(i, 0, chunk.count)
      store(&chunk.p[i], load(&flow->now.p[first + i]));
    evaluate_chunk(flow, &chunk, flow->vertex_rho, first);
    EACH_LANES(i, 0, chunk.count) {
      const panta_index v = first + i;
      const thermal_state thermal = thermal_state_at(flow, &chunk, i, flow->vertex_rho, first);
      faults += keep_first(fault_unless_positive(thermal.enthalpy), end - v);
      energy += keep_first(load(&flow->after.vertex_mass[v]) * load(&flow->now.e[v]), end - v);
    }
    tally->sum[PANTA_SUM_FAULTS] += sum_of(faults);
    tally->sum[PANTA_SUM_ENERGY] += sum_of(energy);
  }
}

/* |T|^2 |curl a|^2 for the Crouzeix-Raviart interpolant of the vector at `row`. */
INLINE lanes squared_curl(const panta_flow *flow, const simplex *s, panta_index e, int row) {
  const vector origin = gather_vector(&flow->now.cell[row], &flow->mesh->element_cell[0][e]);
  axial curl = {0};
  for (int a = 1; a < CORNERS; a++) {
    const vector value = gather_vector(&flow->now.cell[row], &flow->mesh->element_cell[a][e]);
    const axial part = cross(s->normal[a], minus(value, origin));
    for (int k = 0; k < AXIALS; k++)
      curl.at[k] += part.at[k];
  }
  lanes square = splat(0);
  for (int k = 0; k < AXIALS; k++)
    square += curl.at[k] * curl.at[k];
  return square;
}

/* Sums the integrals of |curl A|^2, over A's rows, and of |curl J|^2. */
RANGE_KERNEL(measure_curl) {
  const panta_flow *flow = context;
  lanes of_A = splat(0), of_J = splat(0);
  EACH_LANES(e, begin, end) {
    const simplex s = simplex_after(flow, e);
    const lanes inverse = keep_first(1 / s.volume, end - e);
    EACH_AXIS(i)
      of_A += inverse * squared_curl(flow, &s, e, VAR_A + DIM * i);
    of_J += inverse * squared_curl(flow, &s, e, VAR_J);
  }
  tally->sum[0] = sum_of(of_A);
  tally->sum[1] = sum_of(of_J);
}
