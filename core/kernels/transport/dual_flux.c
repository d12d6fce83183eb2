/* The fluxes through the dual faces of a block, all of which lie inside its elements. */
#include "kernels/gravity/faces.h"
#include "kernels/transport/cleaning.h"
#include "kernels/transport/dual_faces.h"
#include "kernels/transport/viscosity.h"

#include <string.h>

typedef struct dual_faces {
  vector eta[PAIRS];
  lanes area[PAIRS], swept[PAIRS];
} dual_faces;

INLINE dual_faces measure_faces(const panta_step *step, panta_index element) {
  dual_faces dual;
  simplex s;
  if (step->moves) {
    /* The mesh velocity is linear on a flat face, so its value at the centre sweeps exactly. */
    s = mean_simplex(step, element);
    const vector moved = stream_vector_in(step->ale.element_displacement, element);
    const corner_vectors change = offset_changes(step, element);
    EACH_PAIR(a, b)
      dual.swept[panta_pair_number(a, b)] =
          dot(plus(moved, plus(change.at[a], change.at[b])), dual_normal(&s, a, b)) *
          (1 / step->dt);
  } else {
    s = simplex_after(step, element);
    EACH_PAIR(a, b)
      dual.swept[panta_pair_number(a, b)] = splat(0);
  }
  EACH_PAIR(a, b) {
    dual.eta[panta_pair_number(a, b)] = dual_normal(&s, a, b);
    dual.area[panta_pair_number(a, b)] = length(dual.eta[panta_pair_number(a, b)]);
  }
  return dual;
}

/* Cell a's side of each of its dual faces, for lanes of the block's elements from n on. Returns the
 * largest |u - V|^2 on them. */
INLINE lanes fill_sides_of(const panta_transport_job *job, const panta_block *block,
                           const panta_workspace *workspace, face_batch *faces, panta_index n,
                           int a, const dual_faces *dual, vector mesh_velocity, bool has_waves) {
  const panta_step *step = job->step;
  const panta_local *states = column_of(block->state, CORNERS, a, n);
  const ptrdiff_t row = panta_state_row(&step->blocks);
  const int planes = has_waves ? panta_planes(step->layout.count) : 1;
  lanes speed = splat(step->scheme.c_alpha), fastest = splat(0);
  vector node_velocity = zero_vector();
  if (has_waves) {
    const panta_index *cell = &step->mesh->element_cell[a][block->first_element + n];
    const bool conducts = step->material.ch > 0;
    const lanes rho = conducts ? gather(job->in.now->cell[VAR_RHO], cell) : splat(1);
    const lanes T = conducts ? gather(job->in.primitive->T, cell) : splat(1);
    speed += wave_damping(&step->material, step->dt, rho, T) *
             gather(job->in.primitive->signal_speed, cell);
    node_velocity = node_velocity_at(step, workspace, column_of(block->entry, CORNERS, a, n));
  }
  EACH_AXIS(j) {
    const int b = j + (j >= a), pair = panta_pair_number(a, b);
    const int place = face_place(a, b, (int)((uint32_t)n % ELEMENTS));
    face_side *side = &faces->side[a > b];
    lanes w[PANTA_MAX_VARIABLES + PACK];
    for (int plane = 0; plane < planes; plane++) {
      const pack part =
          gather_packs(&workspace->states[(plane * (2 * DIM + 1) + 2 * j) * row], states);
      EACH_OF(m, PACK)
        w[PACK * plane + m] = part.at[m];
    }
    fill_side(step, side, place, w, dual->eta[pair], dual->swept[pair], has_waves);
    if (has_waves || step->scheme.c_alpha > 0)
      store(&side->speed[place], speed * dual->area[pair]);
    for (int k = 0; has_waves && k < DIM; k++)
      store(&side->node_velocity[k][place], node_velocity.at[k]);
    const vector relative = minus(vector_from(&w[VAR_U]), mesh_velocity);
    fastest = larger(dot(relative, relative), fastest);
  }
  return fastest;
}

/* The flux's floor is the largest |u - V| in the element: it damps across the flow as along it.
 * Behind a shock it is no less than the wake's speed, and in gravity than the internal waves'. */
INLINE void fill_batch(const panta_transport_job *job, const panta_block *block,
                       const panta_workspace *workspace, face_batch *faces, panta_index done,
                       const double *wake_speed, bool has_waves) {
  const panta_step *step = job->step;
  const bool keeps_normals = has_waves || job->in.has_slow_cells;
  EACH_LANES(i, 0, ELEMENTS) {
    const panta_index element = block->first_element + done + i;
    const dual_faces dual = measure_faces(step, element);
    __builtin_prefetch(column_of(block->state, CORNERS, 0, done + i) + CORNERS * PANTA_LOOK_AHEAD);
    const vector mesh_velocity =
        step->moves ? scaled(1 / step->dt, load_vector(step->ale.element_displacement, element))
                    : zero_vector();
    lanes fastest =
        step->potential.exists ? load(&job->in.stratification->squared_speed[element]) : splat(0);
    if (has_waves) {
#pragma GCC unroll 1
      for (int a = 0; a < CORNERS; a++)
        fastest = larger(
            fill_sides_of(job, block, workspace, faces, done + i, a, &dual, mesh_velocity, true),
            fastest);
    } else {
      EACH_CORNER(a)
        fastest = larger(
            fill_sides_of(job, block, workspace, faces, done + i, a, &dual, mesh_velocity, false),
            fastest);
    }
    const lanes floor = larger(root(fastest), load(&wake_speed[i]));
    EACH_OF(pair, PAIRS) {
      store(&faces->floor[pair * ELEMENTS + i], floor * dual.area[pair]);
      if (!keeps_normals)
        continue;
      store(&faces->swept[pair * ELEMENTS + i], dual.swept[pair]);
      EACH_AXIS(k)
        store(&faces->eta[k][pair * ELEMENTS + i], dual.eta[pair].at[k]);
    }
  }
}

/* Where E1 depends on rho, that part of it travels with the mass, or contacts would ring. */
static void add_energy_of_mass(const panta_transport_job *job, face_batch *faces,
                               panta_index first) {
  const panta_step *step = job->step;
  EACH_LANES(i, 0, ELEMENTS) {
    lanes by_rho = splat(0);
    EACH_CORNER(a)
      by_rho += gather(job->in.primitive->energy_by_rho, &step->mesh->element_cell[a][first + i]) *
                (1.0 / CORNERS);
    EACH_PAIR(a, b)
      add_to(&faces->leaving[VAR_ENERGY][face_place(a, b, i)],
             by_rho * load(&faces->leaving[VAR_RHO][face_place(a, b, i)]));
  }
}

static void keep_mass_flux(const panta_transport_job *job, const face_batch *faces,
                           panta_index first) {
  EACH_OF(pair, PAIRS)
    memcpy(&job->out.star->mass_flux[pair][first], &faces->leaving[VAR_RHO][pair * ELEMENTS],
           ELEMENTS * sizeof(double));
}

/* What leaves each element's cells, for one plane of the `count` transported variables. */
INLINE void sum_outflows(const panta_step *step, const face_batch *faces,
                         const corner_outflows *others, int plane, int count, bool has_waves,
                         double *outflows) {
  const ptrdiff_t row = panta_outflow_row(&step->blocks);
  const double *leaving[PACK], *entering[PACK];
  EACH_OF(n, PACK) {
    const int v = PACK * plane + (PACK * plane + n < count ? n : 0);
    leaving[n] = faces->leaving[v];
    entering[n] =
        has_waves && v >= VAR_A && v < step->layout.count ? faces->entering[v] : leaving[n];
  }
  EACH_LANES(i, 0, ELEMENTS) {
    pack outflow[CORNERS];
    EACH_OF(n, PACK) {
      EACH_CORNER(a)
        outflow[a].at[n] = others ? load(&others->at[PACK * plane + n][a][i]) : splat(-0.0);
      EACH_PAIR(a, b) {
        outflow[a].at[n] += load(&leaving[n][face_place(a, b, i)]);
        outflow[b].at[n] -= load(&entering[n][face_place(a, b, i)]);
      }
    }
    EACH_CORNER(a)
      store_packs(&outflows[(CORNERS * plane + a) * row + PACK * i], outflow[a]);
  }
}

INLINE void take_fluxes(const panta_transport_job *job, const panta_block *block,
                        const panta_workspace *workspace, bool has_waves) {
  const panta_step *step = job->step;
  _Alignas(64) face_batch faces;
  _Alignas(64) corner_outflows others;
  _Alignas(64) shock_batch shocks;
  const bool cleans = has_waves && (step->layout.phi || step->layout.psi);
  const bool has_potential = step->potential.exists;
  const int count = panta_transported_count(job);
  EACH_OF(side, 2)
    memset(faces.side[side].speed, 0, sizeof(face_row)); /* as it stays without waves or c_alpha */
  if (cleans || has_potential)
    memset(&others, 0, sizeof others);
  for (panta_index done = 0; done < block->elements; done += ELEMENTS) {
    const panta_index first = block->first_element + done;
    VARIANT(find_shocks)(job, block, workspace, done, &shocks);
    fill_batch(job, block, workspace, &faces, done, shocks.wake_speed, has_waves);
    if (job->step->has_background)
      VARIANT(spare_background)(job, &faces, first);
    call_flux(step, &faces, BATCH);
    for (int i = 0; has_waves && i < BATCH; i += LANES)
      add_products(step, &faces, i);
    VARIANT(add_viscous_flux)(job, first, &shocks, &faces);
    if (job->in.has_slow_cells)
      VARIANT(measure_volume_flux)(job, block, workspace, &faces, done);
    if (!step->thermodynamics.is_linear)
      add_energy_of_mass(job, &faces, first);
    if (job->in.keeps_mass_flux)
      keep_mass_flux(job, &faces, first);
    if (cleans)
      VARIANT(clean_elements)(job, first, &others);
    if (has_potential)
      VARIANT(add_work_of_gravity)(job, &faces, first, &others);
    if (has_potential && job->in.has_slow_cells)
      VARIANT(shift_enthalpy_to_faces)(job, block, workspace, &faces, done);
    double *outflows = &workspace->outflows[PACK * done];
    sum_outflows(step, &faces, has_potential ? &others : NULL, 0, PACK, false, outflows);
    for (int plane = 1; plane < panta_planes(count); plane++)
      sum_outflows(step, &faces, cleans || has_potential ? &others : NULL, plane, count, has_waves,
                   outflows);
  }
}

void VARIANT(flux_block)(const panta_transport_job *job, const panta_block *block,
                         const panta_workspace *workspace) {
  const panta_step *step = job->step;
  if (step->layout.has_waves)
    take_fluxes(job, block, workspace, true);
  else
    take_fluxes(job, block, workspace, false);
}
