/* The vertices' side of the pressure stage. */
#include "kernels/eos_chunk.h"

/* Linearises e about the latest pressure, and adds M e - M' base to the right-hand side. Sums that
 * term, the right-hand side and the diagonal M' slope. */
RANGE_KERNEL(linearise_energy) {
  const panta_vertex_job *job = context;
  const panta_step *step = job->step;
  const panta_pressure_equation *equation = job->out.equation;
  _Alignas(64) eos_chunk chunk;
  lanes gain = splat(0), total = splat(0), capacity = splat(0);
  EACH_CHUNK(first, begin, end) {
    chunk.count = chunk_length(first, end);
    for (int i = 0; !step->thermodynamics.is_linear && i < chunk.count; i += LANES)
      store(&chunk.p[i], load(&equation->p_predicted[first + i]) + load(&equation->dp[first + i]));
    evaluate_chunk(step, &chunk, vertex_rho_from(step, job->in.rho, first));
    EACH_LANES(i, 0, chunk.count) {
      const panta_index v = first + i;
      lanes slope = splat(step->thermodynamics.slope),
            base = slope * stream_in(&equation->p_predicted[v]);
      if (!step->thermodynamics.is_linear) {
        slope = load(&chunk.energy.by_p[i]);
        base = load(&chunk.energy.value[i]) - slope * load(&equation->dp[v]);
        store(&equation->base[v], base);
        store(&job->out.energy_by_p[v], slope);
      }
      const lanes mass = load(&step->after.vertex_mass[v]), e = load(&job->in.e[v]);
      lanes kept = mass * (e - base) - (mass - load(&step->before.vertex_mass[v])) * e;
      if (job->in.has_work)
        kept += load(&job->in.work[v]);
      /* The debts of volume add up to zero, so they are no gain. */
      const lanes rhs =
          load(&equation->rhs[v]) + kept - step->repaid_share * stream_in(&job->in.volume_debt[v]);

      store(&equation->capacity[v], mass * slope);
      store(&equation->rhs[v], rhs);
      gain += keep_first(kept, end - v);
      total += keep_first(rhs, end - v);
      capacity += keep_first(mass * slope, end - v);
    }
  }
  tally->sum[PANTA_SUM_GAIN] = sum_of(gain);
  tally->sum[PANTA_SUM_RHS] = sum_of(total);
  tally->sum[PANTA_SUM_CAPACITY] = sum_of(capacity);
}

/* Takes the response to a constant dp = mean_dp out of the right-hand side. */
RANGE_KERNEL(remove_mean) {
  const panta_vertex_job *job = context;
  const panta_pressure_equation *equation = job->out.equation;
  EACH_LANES(v, begin, end)
    store(&equation->rhs[v],
          load(&equation->rhs[v]) - job->in.mean_dp * load(&equation->capacity[v]));
}

/* Sums the energy that dp takes up. */
RANGE_KERNEL(weigh_increment) {
  const panta_vertex_job *job = context;
  const panta_pressure_equation *equation = job->out.equation;
  lanes gain = splat(0);
  EACH_LANES(v, begin, end)
    gain += keep_first(load(&equation->capacity[v]) * load(&equation->dp[v]), end - v);
  tally->sum[PANTA_SUM_GAIN] = sum_of(gain);
}

/* Adds mean_dp to dp, and forms p_theta; in the last pass also the new state. Where p stops at
 * least_p, e does not, so energy is conserved. The next solve draws that debt from the neighbours.
 */
RANGE_KERNEL(advance_pressure) {
  const panta_vertex_job *job = context;
  const panta_step *step = job->step;
  const panta_pressure_equation *equation = job->out.equation;
  const panta_thermodynamics model = step->thermodynamics;
  EACH_LANES(v, begin, end) {
    const lanes dp = load(&equation->dp[v]) + job->in.mean_dp;
    store(&equation->dp[v], dp);
    const lanes predicted = load(&equation->p_predicted[v]);
    const lanes slope = model.is_linear ? splat(model.slope) : load(&job->out.energy_by_p[v]);
    const lanes least = load(&job->in.least_p[v]);
    store(&equation->p_theta[v],
          load(&equation->p_explicit[v]) + step->scheme.theta * larger(least - predicted, dp));
    if (!job->in.is_last_pass)
      continue;
    store(&job->out.next->p[v], larger(least, predicted + dp));
    store(&job->out.next->e[v],
          (model.is_linear ? slope * predicted : load(&equation->base[v])) + slope * dp);
  }
}
