/* The vertices' side of the pressure stage. */
#include "kernels/eos_chunk.h"

/* Linearises e about the latest pressure, and adds M e - M' base to the right-hand side. Sums that
 * term, the right-hand side and the diagonal M' slope. */
RANGE_KERNEL(linearise_energy) {
  const panta_flow *flow = context;
  _Alignas(64) eos_chunk chunk;
  lanes gain = splat(0), total = splat(0), capacity = splat(0);
  EACH_CHUNK(first, begin, end) {
    chunk.count = chunk_length(first, end);
    for (int i = 0; !flow->thermodynamics.is_linear && i < chunk.count; i += LANES)
      store(&chunk.p[i], load(&flow->predicted[first + i]) + load(&flow->dp[first + i]));
    evaluate_chunk(flow, &chunk, vertex_rho_from(flow, first));
    EACH_LANES(i, 0, chunk.count) {
      const panta_index v = first + i;
      lanes slope = splat(flow->thermodynamics.slope),
            base = slope * stream_in(&flow->predicted[v]);
      if (!flow->thermodynamics.is_linear) {
        slope = load(&chunk.energy.by_p[i]);
        base = load(&chunk.energy.value[i]) - slope * load(&flow->dp[v]);
        store(&flow->next.e[v], base);
        store(&flow->slope[v], slope);
      }
      const lanes mass = load(&flow->after.vertex_mass[v]), e = load(&flow->now.e[v]);
      const lanes kept = mass * (e - base) - (mass - load(&flow->before.vertex_mass[v])) * e;
      const lanes rhs = load(&flow->rhs[v]) + kept;

      store(&flow->mass[v], mass * slope);
      store(&flow->rhs[v], rhs);
      gain += keep_first(kept, end - v);
      total += keep_first(rhs, end - v);
      capacity += keep_first(mass * slope, end - v);
    }
  }
  tally->sum[PANTA_SUM_GAIN] = sum_of(gain);
  tally->sum[PANTA_SUM_RHS] = sum_of(total);
  tally->sum[PANTA_SUM_CAPACITY] = sum_of(capacity);
}

/* Takes the response to a constant dp = mean_shift out of the right-hand side. */
RANGE_KERNEL(remove_mean) {
  const panta_flow *flow = context;
  EACH_LANES(v, begin, end)
    store(&flow->rhs[v], load(&flow->rhs[v]) - flow->mean_shift * load(&flow->mass[v]));
}

/* Sums the energy that dp takes up. */
RANGE_KERNEL(weigh_increment) {
  const panta_flow *flow = context;
  lanes gain = splat(0);
  EACH_LANES(v, begin, end)
    gain += keep_first(load(&flow->mass[v]) * load(&flow->dp[v]), end - v);
  tally->sum[PANTA_SUM_GAIN] = sum_of(gain);
}

/* Adds mean_shift to dp, and forms the pressure that pushes; in the last pass also the new state.
 */
RANGE_KERNEL(advance_pressure) {
  const panta_flow *flow = context;
  const panta_thermodynamics model = flow->thermodynamics;
  EACH_LANES(v, begin, end) {
    const lanes dp = load(&flow->dp[v]) + flow->mean_shift;
    store(&flow->dp[v], dp);
    store(&flow->latest_push[v], load(&flow->push_base[v]) + flow->theta * dp);
    if (!flow->is_last_pass)
      continue;
    const lanes predicted = load(&flow->predicted[v]);
    const lanes slope = model.is_linear ? splat(model.slope) : load(&flow->slope[v]);
    store(&flow->next.p[v], predicted + dp);
    store(&flow->next.e[v],
          (model.is_linear ? slope * predicted : load(&flow->next.e[v])) + slope * dp);
  }
}
