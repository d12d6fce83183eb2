/* The elements' and vertices' side of the pressure stage. */
#include "kernels/eos_chunk.h"
#include "kernels/simplex.h"

INLINE void look_ahead_at_simplex(const panta_flow *flow, panta_index e) {
  EACH_CORNER(a) {
    LOOK_AHEAD(&flow->mesh->element_vertex[a][e]);
    for (int k = 0; a > 0 && k < DIM; k++)
      LOOK_AHEAD(&flow->after.offset[k][a * flow->stride + e]);
  }
}

/* The P1 gradient of `push`. On a moving mesh the force is that of mid-step, spread over the new
 * volume. */
RANGE_KERNEL(differentiate_pressure) {
  const panta_flow *flow = context;
  EACH_LANES(e, begin, end) {
    look_ahead_at_simplex(flow, e);
    simplex s = simplex_after(flow, e);
    const lanes factor = 1 / s.volume;
    if (flow->pushes_at_mid_step)
      s = simplex_of(offsets_at(flow, e, 0.5));
    stream_vector_out(flow->element_gradient, e,
                      times(factor, integrated_gradient(flow, &s, flow->push, e)));
  }
}

INLINE lanes element_mean(const panta_flow *flow, const double *values, panta_index e) {
  lanes sum = gather(values, &flow->mesh->element_cell[0][e]);
  for (int a = 1; a < CORNERS; a++)
    sum += gather(values, &flow->mesh->element_cell[a][e]);
  return sum * (1.0 / CORNERS);
}

INLINE lanes element_max(const panta_flow *flow, const double *values, panta_index e) {
  lanes most = gather(values, &flow->mesh->element_cell[0][e]);
  for (int a = 1; a < CORNERS; a++)
    most = larger(gather(values, &flow->mesh->element_cell[a][e]), most);
  return most;
}

/* -dt (e V, grad z), with the normals that make the vertex masses grow exactly. */
INLINE void add_mesh_flux(const panta_flow *flow, panta_index e, lanes corner[CORNERS]) {
  const simplex mean = mean_simplex(flow, e);
  const vector moved = load_vector(flow->element_displacement, e);
  const corner_vectors change = offset_changes(flow, e);
  vector flux = zero_vector();
  EACH_CORNER(a)
    flux = plus(flux, times(gather(flow->carried_energy, &flow->mesh->element_cell[a][e]),
                            plus(moved, change.at[a])));
  EACH_CORNER(a)
    corner[a] += dot(flux, mean.normal[a]) * (1.0 / (DIM * CORNERS));
}

/* Edge terms of ((theta dt)^2 h + dt nu dE1/dp) (grad dp, grad z), and of the step from the lumped
 * mass to the consistent one. That disperses sound less, but undershoots at shocks. */
INLINE void assemble_edges(const panta_flow *flow, panta_index e, const simplex *s) {
  const double implicit_dt = flow->theta * flow->dt;
  const lanes diffusion = element_max(flow, flow->diffusion, e);
  lanes slope = splat(flow->thermodynamics.slope);
  if (!flow->thermodynamics.is_linear) {
    slope = gather(flow->slope, &flow->mesh->element_vertex[0][e]);
    for (int a = 1; a < CORNERS; a++)
      slope = smaller(gather(flow->slope, &flow->mesh->element_vertex[a][e]), slope);
  }
  store(&flow->element_diffusion[e], diffusion);
  store_stiffness(flow, e, s,
                  implicit_dt * implicit_dt * element_mean(flow, flow->specific_enthalpy, e) +
                      diffusion,
                  flow->consistent_mass / (CORNERS * (CORNERS + 1)) * slope * s->volume *
                      (1 - element_max(flow, flow->shock, e)));
}

INLINE void look_ahead_at_assembly(const panta_flow *flow, panta_index e) {
  const panta_index cell = flow->mesh->element_cell[0][e];
  look_ahead_at_simplex(flow, e);
  EACH_CORNER(a) {
    LOOK_AHEAD(&flow->mesh->element_cell[a][e]);
    LOOK_AHEAD(&flow->corner_terms[a * flow->stride + e]);
  }
  LOOK_AHEAD(&flow->element_diffusion[e]);
  for (int n = 0; flow->is_first_pass && n < PAIRS; n++)
    LOOK_AHEAD(&flow->edge_terms[n * flow->stride + e]);
  for (panta_index c = cell; c < cell + 2 * LANES; c += LANES) {
    LOOK_AHEAD(&flow->released_energy[c]);
    EACH_AXIS(k)
      LOOK_AHEAD(&flow->enthalpy_flux[k][c]);
    if (flow->is_first_pass) {
      LOOK_AHEAD(&flow->diffusion[c]);
      LOOK_AHEAD(&flow->specific_enthalpy[c]);
      LOOK_AHEAD(&flow->shock[c]);
    }
  }
}

/* Corner terms dt (H u* - nu grad e, grad z) + (Em* - Em, z); in the first pass, the edge terms
 * too. Sums the released energy. */
RANGE_KERNEL(assemble_pressure) {
  const panta_flow *flow = context;
  const double from_faces = panta_face_velocity_part(flow) * flow->dt;
  lanes gain = splat(0);
  EACH_LANES(e, begin, end) {
    look_ahead_at_assembly(flow, e);
    const simplex s = flow->moves && flow->theta != 1 ? simplex_of(offsets_at(flow, e, flow->theta))
                                                      : simplex_after(flow, e);
    const lanes volume = flow->moves ? simplex_after(flow, e).volume : s.volume;
    if (flow->is_first_pass)
      assemble_edges(flow, e, &s);
    vector flux = times(-load(&flow->element_diffusion[e]) / s.volume,
                        integrated_gradient(flow, &s, flow->push_base, e));
    EACH_AXIS(k)
      flux.at[k] += flow->dt * element_mean(flow, flow->enthalpy_flux[k], e);
    if (from_faces > 0)
      flux = plus(flux, times(from_faces * element_mean(flow, flow->enthalpy, e),
                              load_vector(flow->face_velocity, e)));

    lanes corner[CORNERS], released[CORNERS], sum = splat(0);
    EACH_CORNER(a) {
      released[a] =
          gather(flow->released_energy, &flow->mesh->element_cell[a][e]) * volume * (1.0 / CORNERS);
      sum += released[a];
    }
    gain += keep_first(sum, flow->mesh->owned.elements - e);
    EACH_CORNER(a)
      corner[a] = (sum - released[a] - dot(flux, s.normal[a])) * (1.0 / DIM);
    if (flow->moves)
      add_mesh_flux(flow, e, corner);
    EACH_CORNER(a)
      store(&flow->corner_terms[a * flow->stride + e], corner[a]);
  }
  tally->sum[PANTA_SUM_GAIN] = sum_of(gain);
}

/* Linearises e about the latest pressure, and adds M e - M' base to the right-hand side. Sums that
 * term, the right-hand side and the diagonal M' slope. */
RANGE_KERNEL(linearise_energy) {
  const panta_flow *flow = context;
  _Alignas(64) eos_chunk chunk;
  lanes gain = splat(0), total = splat(0), capacity = splat(0);
  EACH_CHUNK(first, begin, end) {
    chunk.count = chunk_length(first, end);
    EACH_LANES(i, 0, chunk.count)
      store(&chunk.p[i], load(&flow->predicted[first + i]) + load(&flow->dp[first + i]));
    evaluate_chunk(flow, &chunk, flow->vertex_rho, first);
    EACH_LANES(i, 0, chunk.count) {
      const panta_index v = first + i;
      const thermal_state thermal = thermal_state_at(flow, &chunk, i, flow->vertex_rho, first);
      const lanes base = flow->thermodynamics.is_linear
                             ? thermal.by_p * load(&flow->predicted[v])
                             : thermal.e - thermal.by_p * load(&flow->dp[v]);
      const lanes mass = load(&flow->after.vertex_mass[v]), e = load(&flow->now.e[v]);
      const lanes kept = mass * (e - base) - (mass - load(&flow->before.vertex_mass[v])) * e;
      const lanes rhs = load(&flow->rhs[v]) + kept;
      store(&flow->next.e[v], base);
      store(&flow->slope[v], thermal.by_p);
      store(&flow->mass[v], mass * thermal.by_p);
      store(&flow->rhs[v], rhs);
      gain += keep_first(kept, end - v);
      total += keep_first(rhs, end - v);
      capacity += keep_first(mass * thermal.by_p, end - v);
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

/* Adds mean_shift to dp, and forms the new pressure and energy. */
RANGE_KERNEL(advance_pressure) {
  const panta_flow *flow = context;
  EACH_LANES(v, begin, end) {
    const lanes dp = load(&flow->dp[v]) + flow->mean_shift;
    store(&flow->dp[v], dp);
    store(&flow->next.p[v], load(&flow->predicted[v]) + dp);
    store(&flow->next.e[v], load(&flow->next.e[v]) + load(&flow->slope[v]) * dp);
    store(&flow->latest_push[v], load(&flow->push_base[v]) + flow->theta * dp);
  }
}
