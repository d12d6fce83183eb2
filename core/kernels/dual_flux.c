/* The fluxes through the dual faces of a block, all of which lie inside its elements. */
#include "kernels/faces.h"
#include "kernels/simplex.h"

/* A batch holds all pairs of this many elements, pair by pair. */
enum { ELEMENTS = BATCH / PAIRS };

INLINE int face_place(int a, int b, int i) {
  return panta_pair_number(a, b) * ELEMENTS + i;
}

INLINE void measure_faces(const panta_flow *flow, face_batch *faces, panta_index element, int i,
                          lanes swept[PAIRS]) {
  simplex s;
  if (flow->moves) {
    /* The mesh velocity is linear on a flat face, so its value at the centre sweeps exactly. */
    s = mean_simplex(flow, element);
    const vector moved = load_vector(flow->element_displacement, element);
    const corner_vectors change = offset_changes(flow, element);
    EACH_PAIR(a, b)
      swept[panta_pair_number(a, b)] =
          dot(plus(moved, plus(change.at[a], change.at[b])), dual_normal(&s, a, b)) *
          (1 / flow->dt);
  } else {
    s = simplex_after(flow, element);
    EACH_PAIR(a, b)
      swept[panta_pair_number(a, b)] = splat(0);
  }
  EACH_PAIR(a, b) {
    const vector eta = dual_normal(&s, a, b);
    const lanes area = length(eta);
    const int place = face_place(a, b, i);
    EACH_AXIS(k)
      store(&faces->eta[k][place], eta.at[k]);
    store(&faces->area[place], area);
    store(&faces->swept[place], swept[panta_pair_number(a, b)]);
    store(&faces->floor[place], flow->speed_floor * area);
  }
}

INLINE const panta_index *face_states(const panta_flow *flow, const panta_scratch *scratch, int a,
                                      panta_index element) {
  const panta_index length = flow->blocks.length; /* a power of two */
  return &scratch->face_state[a * length + (element & (length - 1))];
}

/* Cell a's side of each of its dual faces in these elements. */
INLINE void fill_sides_of(const panta_flow *flow, const panta_scratch *scratch, face_batch *faces,
                          panta_index element, int i, int a, const lanes *swept, bool solid) {
  const panta_index *index = face_states(flow, scratch, a, element);
  const double *states = scratch->states;
  const int variable = 2 * panta_states_a_side(DIM), fixed = solid ? VAR_OPTIONAL : VAR_ENERGY;
  lanes speed = splat(flow->c_alpha);
  vector node_velocity = zero_vector();
  if (solid) {
    panta_index cell[LANES];
    for (int n = 0; n < LANES; n++)
      cell[n] = element + n < flow->mesh->elements ? flow->mesh->element_cell[a][element + n] : 0;
    speed += flow->wave_damping * gather(flow->signal_speed, cell);
    EACH_AXIS(k)
      node_velocity.at[k] = gather(&states[(VAR_U + k) * variable + DIM * PANTA_CELL_CHUNK], index);
  }
  EACH_AXIS(j) {
    const int b = j + (j >= a), place = face_place(a, b, i);
    face_side *side = &faces->side[a > b];
    lanes w[PANTA_MAX_VARIABLES];
    for (int v = 0; v < fixed; v++)
      w[v] = gather(&states[v * variable + j * PANTA_CELL_CHUNK], index);
    for (int v = fixed; solid && v < flow->layout.count; v++)
      w[v] = gather(&states[v * variable + j * PANTA_CELL_CHUNK], index);
    fill_side(flow, side, place, w, row_vector((double *)faces->eta, place),
              swept[place / ELEMENTS], solid);
    store(&side->speed[place], speed * load(&faces->area[place]));
    for (int k = 0; solid && k < DIM; k++)
      store(&side->node_velocity[k][place], node_velocity.at[k]);
  }
}

/* Where E1 depends on rho, that part of it travels with the mass, or contacts would ring. */
static void add_energy_of_mass(const panta_flow *flow, face_batch *faces, panta_index first) {
  for (int i = 0; i < ELEMENTS && first + i < flow->mesh->elements; i += LANES) {
    lanes by_rho = splat(0);
    EACH_CORNER(a)
      by_rho +=
          gather(flow->energy_by_rho, &flow->mesh->element_cell[a][first + i]) * (1.0 / CORNERS);
    EACH_PAIR(a, b)
      add_to(&faces->leaving[VAR_ENERGY][face_place(a, b, i)],
             by_rho * load(&faces->leaving[VAR_RHO][face_place(a, b, i)]));
  }
}

/* The dual faces' volume fluxes, and the one velocity in each element that they amount to, less the
 * mean of its nodes'. */
static void measure_volume_flux(const panta_flow *flow, const panta_scratch *scratch,
                                face_batch *faces, panta_index first) {
  const int variable = 2 * panta_states_a_side(DIM);
  EACH_LANES(i, 0, ELEMENTS) {
    const corner_vectors r = flow->moves ? offsets_at(flow, first + i, 0.5)
                                         : load_offsets(flow, &flow->after, first + i);
    vector nodes = zero_vector(), moment = zero_vector();
    EACH_CORNER(a)
      EACH_AXIS(k)
        nodes.at[k] += gather(&scratch->states[(VAR_U + k) * variable + DIM * PANTA_CELL_CHUNK],
                              face_states(flow, scratch, a, first + i)) *
                       (1.0 / CORNERS);
    EACH_PAIR(a, b) {
      const int place = face_place(a, b, i);
      const lanes passing = mean_passing(faces, place);
      const lanes excess = passing + load(&faces->swept[place]) -
                           dot(nodes, row_vector((double *)faces->eta, place));
      store(&faces->leaving[flow->layout.count][place], -passing);
      moment = plus(moment, times(excess, minus(r.at[b], r.at[a])));
    }
    store_vector(flow->face_velocity, first + i, times(1 / simplex_of(r).volume, moment));
  }
}

static void sum_outflows(const panta_flow *flow, const face_batch *faces, double *outflows) {
  const panta_index length = flow->blocks.length;
  for (int v = 0; v < panta_transported(flow); v++) {
    const double *leaving = faces->leaving[v];
    const double *entering = v < VAR_A || v == flow->layout.count ? leaving : faces->entering[v];
    double *sums = &outflows[v * panta_outflows_a_variable(DIM, &flow->blocks)];
    EACH_LANES(i, 0, ELEMENTS) {
      lanes outflow[CORNERS] = {0};
      EACH_PAIR(a, b) {
        outflow[a] += load(&leaving[face_place(a, b, i)]);
        outflow[b] -= load(&entering[face_place(a, b, i)]);
      }
      EACH_CORNER(a)
        store(&sums[a * length + i], outflow[a]);
    }
  }
}

void VARIANT(flux_block)(const panta_flow *flow, const panta_block *block,
                         const panta_scratch *scratch) {
  _Alignas(64) face_batch faces;
  for (panta_index done = 0; done < block->elements; done += ELEMENTS) {
    const panta_index first = block->first_element + done;
    EACH_LANES(i, 0, ELEMENTS) {
      lanes swept[PAIRS];
      measure_faces(flow, &faces, first + i, i, swept);
      if (flow->layout.A) {
#pragma GCC unroll 1
        EACH_CORNER(a)
          fill_sides_of(flow, scratch, &faces, first + i, i, a, swept, true);
      } else {
#pragma GCC unroll 4
        EACH_CORNER(a)
          fill_sides_of(flow, scratch, &faces, first + i, i, a, swept, false);
      }
    }
    call_flux(flow, &faces, BATCH);
    for (int i = 0; flow->layout.A && i < BATCH; i += LANES)
      add_products(flow, &faces, i);
    if (flow->energy_by_rho)
      add_energy_of_mass(flow, &faces, first);
    if (flow->low_mach > 0)
      measure_volume_flux(flow, scratch, &faces, first);
    sum_outflows(flow, &faces, &scratch->outflows[done]);
  }
}
