#include "kernels/simplex.h"

INLINE void store_corner(const panta_flow *flow, int corner, panta_index element, lanes value) {
  store(&flow->corner_terms[corner * flow->stride + element], value);
}

/* Fills `after` with the offsets of the mesh's positions. For measure_cells, it leaves each
 * element's volume at each corner, and the dual faces' area at each face in the edge terms.
 * Counts the elements that are inverted. */
RANGE_KERNEL(measure_elements) {
  const panta_flow *flow = context;
  const panta_mesh *mesh = flow->mesh;
  lanes faults = splat(0);
  EACH_LANES(e, begin, end) {
    const vector origin = gather_vector(mesh->position, &mesh->element_point[0][e]);
    corner_vectors r = {0};
    vector centre = zero_vector();
    for (int a = 1; a < CORNERS; a++) {
      r.at[a] = minus(gather_vector(mesh->position, &mesh->element_point[a][e]), origin);
      centre = plus(centre, scaled(1.0 / CORNERS, r.at[a]));
    }
    for (int a = 1; a < CORNERS; a++)
      r.at[a] = scaled(1.0 / DIM, minus(centre, r.at[a]));
    r.at[0] = first_offset(&r);
    EACH_CORNER(a)
      store_vector(flow->after.offset, a * flow->stride + e, r.at[a]);

    const simplex s = simplex_of(r);
    lanes area[CORNERS] = {0};
    EACH_PAIR(a, b) {
      const lanes dual_area = length(dual_normal(&s, a, b));
      area[a] += dual_area;
      area[b] += dual_area;
    }
    EACH_CORNER(a) {
      store(&flow->edge_terms[a * flow->stride + e], area[a]);
      store_corner(flow, a, e, s.volume * (1.0 / CORNERS));
    }

    lanes least_volume = s.volume;
    if (flow->moves) {
      vector moved = zero_vector();
      EACH_CORNER(a)
        moved = plus(moved, gather_vector(flow->displacement, &mesh->element_vertex[a][e]));
      store_vector(flow->element_displacement, e, scaled(1.0 / CORNERS, moved));
      const lanes mid_volume = simplex_of(offsets_at(flow, e, 0.5)).volume;
      store(&flow->element_diffusion[e], mid_volume * (1.0 / CORNERS));
      least_volume = smaller(mid_volume, least_volume);
    }
    faults += keep_first(choose(least_volume > 0, splat(0), splat(1)), end - e);
  }
  tally->sum[PANTA_SUM_FAULTS] = sum_of(faults);
}

/* Volumes and sizes of the dual cells. The outer face of a boundary cell damps nothing, and does
 * not count toward its size. */
RANGE_KERNEL(measure_cells) {
  const panta_flow *flow = context;
  EACH_LANES(c, begin, end) {
    panta_index element[2][LANES], place[2][LANES];
    lanes two_sided = splat(0);
    for (int n = 0; n < LANES; n++) {
      const panta_index slot[2] = {flow->mesh->cell_slot[0][c + n],
                                   flow->mesh->cell_slot[1][c + n]};
      for (int side = 0; side < 2; side++) {
        element[side][n] = panta_slot_element(slot[side]);
        place[side][n] = panta_slot_face(slot[side]) * flow->stride + element[side][n];
      }
      two_sided[n] = slot[0] != slot[1];
    }
    const lanes first = gather(flow->corner_terms, place[0]);
    const lanes volume = first + two_sided * gather(flow->corner_terms, place[1]);
    const lanes area =
        gather(flow->edge_terms, place[0]) + two_sided * gather(flow->edge_terms, place[1]);
    store(&flow->after.cell_volume[c], keep_first(volume, end - c));
    store(&flow->after.cell_share[c], first / volume);
    store(&flow->after.inverse_size[c], area / (4 * volume));
    if (flow->mid_volume)
      store(&flow->mid_volume[c], gather(flow->element_diffusion, element[0]) +
                                      two_sided * gather(flow->element_diffusion, element[1]));
  }
}

/* The velocity of the cells' nodes, its integral, and the volume. */
RANGE_KERNEL(move_nodes) {
  const panta_flow *flow = context;
  vector integral = zero_vector();
  lanes total = splat(0);
  EACH_LANES(c, begin, end) {
    vector V = zero_vector();
    EACH_AXIS(j)
      V = plus(V, gather_vector(flow->displacement, &flow->cell_vertex[j][c]));
    V = scaled(1 / (DIM * flow->dt), V);
    store_vector(flow->node_velocity, c, V);
    const lanes volume = keep_first(load(&flow->after.cell_volume[c]), flow->mesh->owned.cells - c);
    integral = plus(integral, times(volume, V));
    total += volume;
  }
  tally->sum[PANTA_SUM_VOLUME] = sum_of(total);
  EACH_AXIS(k)
    tally->sum[PANTA_SUM_VECTOR + k] = sum_of(integral.at[k]);
}

/* The lumped L2 projection: each cell shares itself among its face's vertices. */
RANGE_KERNEL(project_to_vertices) {
  const panta_projection *job = context;
  const panta_sliced *table = job->flow->vertex_cells;
  const panta_geometry *geometry = &job->flow->after;
  EACH_LANES(i, begin, end) {
    lanes sum = splat(0);
    EACH_ENTRY(n, table, i) {
      const lanes volume = gather(geometry->cell_volume, &table->index[n]);
      sum += choose(volume > 0, volume * gather(job->at_cells, &table->index[n]), splat(0));
    }
    store(&job->at_vertices[i], sum / (DIM * load(&geometry->vertex_mass[i])));
  }
}

/* Corner terms (displacement . grad p, z): the change of p that a vertex sees by moving. */
RANGE_KERNEL(spread_pressure_drift) {
  const panta_flow *flow = context;
  EACH_LANES(e, begin, end) {
    const simplex s = simplex_of(load_offsets(flow, &flow->before, e));
    const vector gradient = times(simplex_after(flow, e).volume / (CORNERS * s.volume),
                                  integrated_gradient(flow, &s, flow->now.p, e));
    const vector moved = load_vector(flow->element_displacement, e);
    const corner_vectors change = offset_changes(flow, e);
    EACH_CORNER(a)
      store_corner(flow, a, e, dot(gradient, minus(moved, scaled(DIM, change.at[a]))));
  }
}

/* Edge terms of (grad v, grad z). */
RANGE_KERNEL(assemble_laplacian) {
  const panta_flow *flow = context;
  EACH_LANES(e, begin, end) {
    const simplex s = simplex_after(flow, e);
    store_stiffness(flow, e, &s, splat(1), splat(0));
  }
}
