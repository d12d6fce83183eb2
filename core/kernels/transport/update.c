/* The explicit update of one block: reconstruct, take fluxes, accumulate. */
#include "kernels/entries.h"

#include <string.h>

enum { NODE_ROW = 2 * DIM };

/* A variable at mid-step, in one row of an entry's states. */
INLINE double *state_of(const panta_step *step, double *states, int variable, int row) {
  return &states[variable / PACK * panta_state_plane(DIM, &step->blocks) +
                 row * panta_state_row(&step->blocks) + variable % PACK];
}

/* Adds to a boundary cell's value at mid-step, on its first side's dual faces and at its node. */
static void shift_states(const panta_step *step, double *states, int variable, double shift) {
  for (int row = 0; row <= NODE_ROW; row += 2)
    *state_of(step, states, variable, row) += shift;
}

/* The step to the wall's temperature belongs to grad T, which drives J. */
static void feel_wall_temperature(const panta_transport_job *job, const panta_boundary_face *face,
                                  double *states) {
  const panta_step *step = job->step;
  const panta_material *material = &step->material;
  const double dt = 0.5 * step->dt, T = job->in.primitive->T[face->cell];
  const double rate =
      job->in.now->cell[VAR_RHO][face->cell] * T / (material->rho0 * material->T0 * material->tau2);
  const double change =
      dt * (face->T - T) / (step->before.cell_volume[face->cell] * (1 + dt * rate));
  EACH_AXIS(k)
    shift_states(step, states, step->layout.J + k, -change * face->normal[k]);
}

/* The slope of a normal velocity that enters freely comes from downstream alone. */
static void level_normal_velocity(const panta_step *step, panta_boundary_face *face,
                                  double *states) {
  for (int row = 0; row < NODE_ROW; row += 2) {
    double increment = 0;
    EACH_AXIS(k)
      increment += face->outward[k] * (*state_of(step, states, VAR_U + k, row) -
                                       *state_of(step, states, VAR_U + k, NODE_ROW));
    EACH_AXIS(k)
      *state_of(step, states, VAR_U + k, row) -= face->levelling * increment * face->outward[k];
    face->increment[row / 2] = (1 - face->levelling) * increment;
  }
}

/* Imposes the rules on the boundary cells at mid-step, and keeps their states for the outer flux.
 */
static void impose_on_boundary_cells(const panta_transport_job *job, const panta_block *block,
                                     const panta_workspace *workspace) {
  const panta_step *step = job->step;
  for (panta_index n = 0; n < block->boundary_faces; n++) {
    panta_boundary_face *face = &job->out.boundary[block->first_boundary_face + n];
    double *states = &workspace->states[PACK * (face->cell - block->first_cell)];
    if (face->rule.surface == PANTA_BC_OPEN)
      level_normal_velocity(step, face, states);
    double defect[3] = {0}, imposed[3];
    EACH_AXIS(k)
      defect[k] = 0.5 * (job->in.primitive->velocity[k][face->cell] + face->velocity[k]) -
                  *state_of(step, states, VAR_U + k, NODE_ROW);
    panta_imposed_part(face, defect, imposed);
    EACH_AXIS(k)
      shift_states(step, states, VAR_U + k, imposed[k]);
    if (step->layout.J && face->rule.fixed_temperature && step->scheme.second_order)
      feel_wall_temperature(job, face, states);
    for (int v = 0; v < panta_reconstructed_count(&step->layout); v++)
      face->half[v] = *state_of(step, states, v, NODE_ROW);
  }
}

/* The rates of the momentum and the energy that no flux gives. */
INLINE void find_sources(const panta_transport_job *job, const panta_block *block,
                         const panta_workspace *workspace, panta_index i, lanes inverse_volume,
                         lanes source[VAR_A]) {
  const panta_step *step = job->step;
  const panta_index cell = block->first_cell + i;
  source[VAR_RHO] = source[VAR_ENERGY] = splat(0);
  EACH_AXIS(k)
    source[VAR_U + k] = -load(&job->in.pressure_gradient[k][cell]);
  if (!step->has_gravity)
    return;
  const double *nodes = state_of(step, &workspace->states[PACK * i], VAR_RHO, NODE_ROW);
#define LANE(n) &nodes[PACK * n]
  const pack node = packs_at((lane_places){{LANES_EACH(LANE)}});
#undef LANE
  const lanes rho = step->moves
                        ? node.at[VAR_RHO] * load(&step->ale.mid_volume[cell]) * inverse_volume
                        : node.at[VAR_RHO];
  /* The gradient holds the old weight. Where there is a potential, the fluxes hold the work. */
  const lanes change = rho - load(&job->in.now->cell[VAR_RHO][cell]);
  EACH_AXIS(k) {
    source[VAR_U + k] += change * step->gravity[k];
    source[VAR_ENERGY] += rho * (step->gravity[k] - step->potential.g[k]) * node.at[VAR_U + k];
  }
}

/* |C'| Q* = |C| Q - dt (outflow + |C'| grad p - |C_mid| rho g), for one plane. The variable after
 * the `count` conserved ones is the dilatation. */
INLINE void update_plane(const panta_transport_job *job, const panta_block *shared,
                         const panta_workspace *workspace, int plane, int count) {
  const panta_step *step = job->step;
  const panta_block block = *shared;
  const double *outflows = &workspace->outflows[plane * panta_outflow_plane(DIM, &step->blocks)];
  const double dt = step->dt;
  const int transported = count + job->in.has_slow_cells;
  EACH_LANES(i, 0, block.own_end) {
    const panta_index cell = block.first_cell + i;
    const lanes volume = stream_in(&step->after.cell_volume[cell]), inverse = 1 / volume;
    const lanes growth =
        step->moves ? (volume - stream_in(&step->before.cell_volume[cell])) * inverse : splat(0);
    const panta_local *places = column_of(block.outflow, 2, 0, i);
    __builtin_prefetch(&places[2 * PANTA_LOOK_AHEAD]);
    const pack first = gather_packs(outflows, places);
    const pack second = gather_packs(outflows, &places[PANTA_GROUP]);
    lanes source[VAR_A];
    if (PACK * plane < VAR_A)
      find_sources(job, &block, workspace, i, inverse, source);
    if (PACK * plane < VAR_A && step->pace)
      EACH_OF(v, VAR_A)
        source[v] *= load(&step->pace[cell]);
    EACH_OF(n, PACK) {
      const int v = PACK * plane + n;
      lanes rate = -inverse * (first.at[n] + second.at[n]);
      if (v < VAR_A)
        rate += source[v];
      if (v < count) {
        const lanes q = stream_in(&job->in.now->cell[v][cell]);
        store_own(&block, job->out.star->cell[v], i, ale_update(q, dt, rate, growth));
      } else if (v < transported) {
        store_own(&block, job->out.star->cell[count], i, growth + dt * rate);
      }
    }
  }
}

/* A halo cell belongs to another block or rank, and meets this one with its second side. */
static void keep_halo_outflows(const panta_transport_job *job, const panta_block *block,
                               const panta_workspace *workspace) {
  const panta_step *step = job->step;
  const int count = panta_transported_count(job);
  for (int plane = 0; plane < panta_planes(count); plane++) {
    const double *outflows = &workspace->outflows[plane * panta_outflow_plane(DIM, &step->blocks)];
    EACH_LANES(i, block->halo_begin, block->halo_end) {
      const pack outflow = gather_packs(outflows, column_of(block->outflow, 2, 1, i));
      for (int n = 0; n < PACK && PACK * plane + n < count; n++)
        store(&job->out
                   .halo_outflow[PACK * plane + n][block->first_halo_cell + i - block->halo_begin],
              outflow.at[n]);
    }
  }
}

static bool has_slow_cells(const double *low_mach, const panta_block *block) {
  lanes sum = splat(0);
  EACH_LANES(i, 0, block->own_end)
    sum += load(&low_mach[block->first_cell + i]);
  EACH_LANES(i, block->halo_begin, block->halo_end)
    sum += gather(low_mach, &block->outer_cell[i - block->halo_begin]);
  return sum_of(sum) > 0;
}

BLOCK_KERNEL(transport_block) {
  panta_transport_job here = *(const panta_transport_job *)context;
  const panta_transport_job *job = &here;
  const panta_step *step = job->step;
  /* A block without slow cells leaves their dilatations undefined. */
  if (here.in.has_slow_cells && !has_slow_cells(here.in.primitive->low_mach, block)) {
    here.in.has_slow_cells = false;
    memset(&here.out.star->low_mach[block->first_element], 0,
           panta_whole_groups(block->elements) * sizeof(double));
  }
  const panta_block *next = block_after(step, block);
  look_ahead_at_lists(next, next->stencil_end);
  VARIANT(reconstruct_block)(job, block, workspace);
  impose_on_boundary_cells(job, block, workspace);
  VARIANT(flux_block)(job, block, workspace);
  update_plane(job, block, workspace, 0, PACK);
  for (int plane = 1; plane < panta_planes(panta_transported_count(job)); plane++)
    update_plane(job, block, workspace, plane, step->layout.count);
  keep_halo_outflows(job, block, workspace);
}
