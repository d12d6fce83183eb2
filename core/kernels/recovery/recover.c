/* What follows from the state `now`: primitive variables, totals, faults and speeds. */
#include "kernels/eos_chunk.h"
#include "kernels/simplex.h"
#include "model/pressure.h"

/* 1 where the value is not a positive number. */
INLINE lanes fault_unless_positive(lanes value) {
  return choose((value > 0) & (value < INFINITY), splat(0), splat(1));
}

INLINE lanes recover_waves(const panta_recovery_job *job, panta_index c,
                           const thermal_state *thermal, const panta_eos_values *temperature,
                           int i) {
  const panta_step *step = job->step;
  const lanes rho = load(&job->in.now->cell[VAR_RHO][c]), T = load(&temperature->value[i]);
  const lanes by_heat = load(&temperature->by_p[i]) / thermal->by_p;
  const tensor A = load_distortion(&step->layout, job->in.now->cell, c);
  const lanes speed =
      signal_speed(&step->material, gram(A), load_impulse(&step->layout, job->in.now->cell, c), T,
                   rho * by_heat);
  store(&job->out.primitive->T[c], T);
  store(&job->out.primitive->T_by_heat[c], by_heat);
  store(&job->out.primitive->T_by_compression[c],
        rho * load(&temperature->by_rho[i]) + thermal->enthalpy * by_heat);
  store(&job->out.primitive->signal_speed[c], speed);
  /* Without shear stiffness A is passive, and may wind up until its determinant is lost. */
  const lanes faults = fault_unless_positive(1 + speed + 0 * T);
  return step->material.cs > 0 ? faults + fault_unless_positive(determinant(A)) : faults;
}

typedef struct cell_tally {
  lanes sum[PANTA_SUM_VECTOR + DIM], max[PANTA_TALLY_SIZE];
  panta_index left; /* owned cells from here on */
} cell_tally;

INLINE void add_up(cell_tally *seen, int place, lanes value) {
  seen->sum[place] += keep_first(value, seen->left);
}

INLINE void note(cell_tally *seen, int place, lanes value) {
  seen->max[place] = larger(keep_first(value, seen->left), seen->max[place]);
}

INLINE void report(const cell_tally *seen, panta_tally *tally) {
  for (int n = 0; n < PANTA_SUM_VECTOR + DIM; n++)
    tally->sum[n] = sum_of(seen->sum[n]);
  for (int n = 0; n < PANTA_TALLY_SIZE; n++)
    tally->max[n] = max_of(seen->max[n]);
}

/* A flow that needs no true steps only feels gravity as far as the density varies. */
INLINE lanes buoyancy_gain(const panta_recovery_job *job, panta_index c) {
  if (!job->step->potential.exists)
    return splat(0);
  panta_index element[LANES];
  EACH_OF(n, LANES)
    element[n] = panta_slot_element(job->step->mesh->cell_slot[0][c + n]);
  return 2 * root(gather(job->in.squared_buoyancy_speed, element));
}

/* The speeds that limit the step. 2 sqrt(a r) is what the acceleration adds along a cell; that plus
 * |u - V| is returned. |u| counts on a mesh that follows the flow too: the pressure's drift along a
 * vertex's way is explicit, and unstable beyond a cell. */
INLINE lanes note_signal_speeds(const panta_recovery_job *job, panta_index c, vector u,
                                lanes inverse_rho, lanes size, cell_tally *seen) {
  const panta_step *step = job->step;
  const vector source = source_acceleration(step, c),
               body = plus(uniform_vector(step->gravity), source);
  const vector net =
      minus(source, times(inverse_rho, stream_vector_in(job->in.pressure_gradient, c)));
  const lanes net_gain = 2 * root(size * length(net));
  /* A body force counts even where it is balanced: the step must resolve its waves. */
  const bool has_body_force = step->has_gravity || step->forcing.has_sources;
  const lanes gain = step->pace       ? larger(buoyancy_gain(job, c), net_gain)
                     : has_body_force ? larger(2 * root(size * length(body)), net_gain)
                                      : net_gain;
  const lanes inverse_size = stream_in(&step->after.inverse_size[c]), speed = length(u);
  lanes relative = speed, signal = speed;
  if (step->moves) {
    relative = length(minus(u, stream_vector_in(step->ale.node_velocity, c)));
    signal = larger(relative, speed);
  }
  signal += gain;
  if (step->layout.has_waves)
    signal = larger(signal, signal - gain + stream_in(&job->out.primitive->signal_speed[c]));
  signal += stream_in(&job->in.now->wake_speed[c]); /* which makes room for the viscosity too */
  const lanes rate = (signal + step->scheme.c_alpha) * inverse_size;
  if (job->out.primitive->flow_rate)
    store(&job->out.primitive->flow_rate[c], rate);
  note(seen, PANTA_MAX_FLOW_RATE, step->pace ? rate * load(&step->pace[c]) : rate);
  note(seen, PANTA_MAX_RELATIVE_SPEED, relative);
  note(seen, PANTA_MAX_INVERSE_SIZE, inverse_size);
  note(seen, PANTA_MAX_SPEED, speed);
  return relative + net_gain;
}

RANGE_KERNEL(measure_signal_speeds) {
  const panta_recovery_job *job = context;
  const panta_step *step = job->step;
  cell_tally seen = {0};
  EACH_LANES(c, begin, end) {
    seen.left = step->mesh->owned.cells - c;
    note_signal_speeds(job, c, stream_vector_in(job->out.primitive->velocity, c),
                       1 / stream_in(&job->in.now->cell[VAR_RHO][c]),
                       1 / stream_in(&step->after.inverse_size[c]), &seen);
  }
  report(&seen, tally);
}

INLINE void recover_fluid(const panta_recovery_job *job, panta_index c,
                          const thermal_state *thermal, double linear_p_by_e, cell_tally *seen) {
  const panta_step *step = job->step;
  const lanes volume = stream_in(&step->after.cell_volume[c]),
              rho = stream_in(&job->in.now->cell[VAR_RHO][c]);
  const lanes energy = stream_in(&job->in.now->cell[VAR_ENERGY][c]), inverse_rho = 1 / rho;
  const lanes inverse_size = stream_in(&step->after.inverse_size[c]);
  const lanes both = 1 / (inverse_size * thermal->enthalpy); /* one division for two */
  const lanes size = both * thermal->enthalpy;
  const vector m = stream_vector_in(&job->in.now->cell[VAR_U], c), u = times(inverse_rho, m);
  const lanes compressibility = thermal->by_p * inverse_size * both; /* 1 / (rho c^2) */
  const lanes p_by_e = step->thermodynamics.is_linear ? splat(linear_p_by_e) : 1 / thermal->by_p;
  const lanes sound = root(thermal->enthalpy * p_by_e * inverse_rho), speed = length(u);
  const lanes slowness = sound * rho * compressibility;
  stream_vector_out(job->out.primitive->velocity, c, u);
  stream_out(&job->out.primitive->bulk_modulus[c], thermal->enthalpy * p_by_e);
  if (!step->thermodynamics.is_linear)
    stream_out(&job->out.primitive->energy_by_rho[c], thermal->by_rho);
  if (step->potential.exists) {
    stream_out(&job->out.primitive->rho_by_p[c], rho * compressibility);
    stream_out(&job->out.primitive->gruneisen[c], p_by_e);
  }

  add_up(seen, PANTA_SUM_FAULTS,
         fault_unless_positive(smaller(smaller(rho, thermal->by_p), sound + 0 * (speed + energy))));
  add_up(seen, PANTA_SUM_VOLUME, volume);
  add_up(seen, PANTA_SUM_MASS, volume * rho);
  add_up(seen, PANTA_SUM_ENERGY, volume * energy);
  EACH_AXIS(k)
    add_up(seen, PANTA_SUM_VECTOR + k, volume * m.at[k]);
  note(seen, PANTA_MAX_SOUND_RATE, (speed + sound) * inverse_size);
  note(seen, PANTA_MAX_SOUND_SPEED, sound);
  note(seen, PANTA_MAX_MACH, speed * slowness);
  const lanes low_mach = low_mach_weight(
      note_signal_speeds(job, c, u, inverse_rho, size, seen) * slowness, job->in.is_start);
  stream_out(&job->out.primitive->low_mach[c], low_mach);
  note(seen, PANTA_MAX_LOW_MACH, low_mach);
}

RANGE_KERNEL(recover_cells) {
  const panta_recovery_job *job = context;
  const panta_step *step = job->step;
  const double *rho = job->in.now->cell[VAR_RHO];
  _Alignas(64) eos_chunk chunk;
  _Alignas(64) panta_eos_values temperature;
  const double linear_p_by_e = step->thermodynamics.is_linear ? 1 / step->thermodynamics.slope : 0;
  cell_tally seen = {0};
  EACH_CHUNK(first, begin, end) {
    const panta_index *vertex[DIM];
    EACH_AXIS(j)
      vertex[j] = &step->cell_vertex[j][first];
    evaluate_faces(step, &chunk, &rho[first], job->in.now->p, vertex, chunk_length(first, end));
    if (step->layout.has_waves) {
      panta_eos_temperature(&step->thermodynamics, chunk.count, &rho[first], chunk.p, &temperature);
      fill_last_lanes(&temperature, chunk.count);
    }
    EACH_LANES(i, 0, chunk.count) {
      const thermal_state thermal = thermal_state_at(&step->thermodynamics, &chunk, i, &rho[first]);
      seen.left = step->mesh->owned.cells - (first + i);
      if (step->layout.has_waves)
        add_up(&seen, PANTA_SUM_FAULTS, recover_waves(job, first + i, &thermal, &temperature, i));
      recover_fluid(job, first + i, &thermal, linear_p_by_e, &seen);
    }
  }
  report(&seen, tally);
}

/* Sums the internal energy and its debts, and counts the vertices whose state is not physical. */
RANGE_KERNEL(recover_vertices) {
  const panta_recovery_job *job = context;
  const panta_step *step = job->step;
  _Alignas(64) eos_chunk chunk;
  EACH_CHUNK(first, begin, end) {
    lanes faults = splat(0), energy = splat(0), debts = splat(0);
    chunk.count = chunk_length(first, end);
    EACH_LANES(i, 0, chunk.count)
      store(&chunk.p[i], load(&job->in.now->p[first + i]));
    const double *rho = vertex_rho_from(step, job->in.vertex_rho, first);
    evaluate_chunk(step, &chunk, rho);
    EACH_LANES(i, 0, chunk.count) {
      const panta_index v = first + i;
      const thermal_state thermal = thermal_state_at(&step->thermodynamics, &chunk, i, rho);
      faults += keep_first(fault_unless_positive(thermal.enthalpy), end - v);
      if (!step->thermodynamics.is_linear)
        store(&job->out.energy_by_p[v], thermal.by_p);
      const lanes mass = load(&step->after.vertex_mass[v]), e = load(&job->in.now->e[v]);
      const lanes debt = energy_debt(thermal.enthalpy, thermal.by_p, thermal.e - e);
      store(&job->out.least_p[v],
            least_pressure(load(&chunk.p[i]), thermal.enthalpy, thermal.by_p, debt));
      energy += keep_first(mass * e, end - v);
      debts += keep_first(mass * debt, end - v);
    }
    tally->sum[PANTA_SUM_FAULTS] += sum_of(faults);
    tally->sum[PANTA_SUM_ENERGY] += sum_of(energy);
    tally->sum[PANTA_SUM_DEBT] += sum_of(debts);
  }
}

INLINE lanes squared_curl(const panta_recovery_job *job, const simplex *s, panta_index e, int row) {
  const axial curl = integrated_curl(job->step, s, e, &job->in.now->cell[row]);
  lanes square = splat(0);
  for (int k = 0; k < AXIALS; k++)
    square += curl.at[k] * curl.at[k];
  return square;
}

/* Sums the integrals of |curl A|^2, over A's rows, and of |curl J|^2. */
RANGE_KERNEL(measure_curl) {
  const panta_recovery_job *job = context;
  const panta_step *step = job->step;
  lanes of_A = splat(0), of_J = splat(0);
  EACH_LANES(e, begin, end) {
    const simplex s = simplex_after(step, e);
    const panta_index owned = step->mesh->owned.elements - e;
    const lanes inverse = 1 / s.volume;
    EACH_AXIS(i)
      if (step->layout.A)
        of_A += keep_first(inverse * squared_curl(job, &s, e, VAR_A + DIM * i), owned);
    if (step->layout.J)
      of_J += keep_first(inverse * squared_curl(job, &s, e, step->layout.J), owned);
  }
  tally->sum[0] = sum_of(of_A);
  tally->sum[1] = sum_of(of_J);
}
