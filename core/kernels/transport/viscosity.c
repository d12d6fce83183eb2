/* The cells' part of div(nu grad Q), with each element's Crouzeix-Raviart gradient. Unlike the
 * damping of a first-order flux it is isotropic, so it drives nothing along a shock into a wall. */
#include "kernels/transport/viscosity.h"

#include "kernels/entries.h"
#include "kernels/shock_depth.h"
#include "model/shock.h"

/* Over an element's cells: the sums of rho, of rho c^2 and of u.n, and the fastest wake. */
typedef struct element_flow {
  lanes rho, bulk_modulus, expansion, wake_speed;
} element_flow;

INLINE element_flow sum_cells(const panta_transport_job *job, const panta_block *block,
                              const panta_workspace *workspace, panta_index n, const simplex *s) {
  element_flow sum = {0};
  EACH_CORNER(a) {
    const panta_index *cell = &job->step->mesh->element_cell[a][block->first_element + n];
    const pack w = gather_packs(workspace->cells, column_of(block->entry, CORNERS, a, n));
    const lanes outflow = dot(vector_from(&w.at[VAR_U]), s->normal[a]);
    sum.rho += w.at[VAR_RHO];
    sum.expansion += job->step->scheme.limits_conserved ? outflow / w.at[VAR_RHO] : outflow;
    sum.bulk_modulus += gather(job->in.primitive->bulk_modulus, cell);
    sum.wake_speed = larger(gather(job->in.now->wake_speed, cell), sum.wake_speed);
  }
  return sum;
}

/* Of an element's cells. */
INLINE lanes longest_step(const panta_step *step, panta_index e) {
  lanes pace = splat(1);
  if (step->pace)
    EACH_CORNER(a)
      pace = larger(gather(step->pace, &step->mesh->element_cell[a][e]), pace);
  return step->dt * pace;
}

/* Returns the viscosity across the element, from the jump over its least height. Along a stretched
 * one the jump is larger, as far as the pressure bears that out, and so is the viscosity; but not
 * between cells that are close together, whose exchange limits the step. */
INLINE lanes find_conductances(const panta_transport_job *job, panta_index e, const simplex *s,
                               face_range faces, const element_flow *flow, lanes jump,
                               double *conductance) {
  const corner_values p = gather_at_corners(job->step, job->in.now->p, e);
  const lanes stretch = shock_stretch(s, faces, p), sound = root(flow->bulk_modulus / flow->rho);
  jump = larger(smaller(stretch * jump, CORNERS * range_of(p) / (flow->rho * sound)), jump);
  const lanes viscosity = shock_viscosity(DIM * s->volume / root(faces.widest), jump, sound,
                                          longest_step(job->step, e));
  EACH_PAIR(a, b) {
    /* Across an obtuse angle the gradient would drive the flux uphill. */
    const lanes coupling = larger(-dot(s->normal[a], s->normal[b]), splat(0));
    store(&conductance[panta_pair_number(a, b) * BATCH_ELEMENTS],
          larger(smaller(stretch * coupling, faces.widest * (1.0 / DIM)), coupling) *
              (viscosity / s->volume));
  }
  return viscosity;
}

void VARIANT(find_shocks)(const panta_transport_job *job, const panta_block *block,
                          const panta_workspace *workspace, panta_index done, shock_batch *shocks) {
  const panta_step *step = job->step;
  EACH_LANES(i, 0, BATCH_ELEMENTS) {
    const panta_index e = block->first_element + done + i;
    const simplex s = simplex_of(load_offsets(&step->before, e));
    const element_flow flow = sum_cells(job, block, workspace, done + i, &s);
    const face_range faces = measure_face_range(&s);
    const lanes jump = -flow.expansion * DIM / root(faces.widest);
    const lanes weakest = PANTA_WEAK_COMPRESSION * PANTA_WEAK_COMPRESSION * flow.bulk_modulus;
    shocks->has_shock[i / LANES] =
        max_of(flow.rho * jump * magnitude(jump) * most_squared_stretch(faces) - weakest) > 0;
    const lanes viscosity =
        shocks->has_shock[i / LANES]
            ? find_conductances(job, e, &s, faces, &flow, jump, &shocks->conductance[i])
            : splat(0);
    stream_out(&job->out.star->viscosity[e], viscosity);
    store(&shocks->wake_speed[i], flow.wake_speed);
  }
}

void VARIANT(add_viscous_flux)(const panta_transport_job *job, panta_index first,
                               const shock_batch *shocks, face_batch *faces) {
  const panta_step *step = job->step;
  EACH_LANES(i, 0, BATCH_ELEMENTS)
    for (int v = 0; shocks->has_shock[i / LANES] && v < step->layout.count; v++) {
      lanes q[CORNERS];
      EACH_CORNER(a)
        q[a] = gather(job->in.now->cell[v], &step->mesh->element_cell[a][first + i]);
      EACH_PAIR(a, b) {
        const int place = panta_pair_number(a, b) * BATCH_ELEMENTS + i;
        const lanes flux = load(&shocks->conductance[place]) * (q[a] - q[b]);
        add_to(&faces->leaving[v][place], flux);
        if (v >= VAR_A)
          add_to(&faces->entering[v][place], flux);
      }
    }
}

/* A cell's wake starts anew while either of its elements has a shock. */
RANGE_KERNEL(renew_wake) {
  const panta_wake_job *job = context;
  const panta_step *step = job->step;
  const double kept = step->pace ? PANTA_KEPT_WAKE : 1;
  EACH_LANES(c, begin, end) {
    lanes viscosity = splat(0);
    EACH_OF(side, 2) {
      panta_index element[LANES];
      EACH_OF(n, LANES)
        element[n] = panta_slot_element(step->mesh->cell_slot[side][c + n]);
      viscosity = larger(gather(job->in.viscosity, element), viscosity);
    }
    stream_out(&job->out.wake_speed[c],
               wake_speed(kept * stream_in(&job->in.wake_speed[c]), viscosity,
                          stream_in(&step->after.inverse_size[c]), step->dt));
  }
}
