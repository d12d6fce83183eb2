/* Plastic flow in the elements. Each stage returns to the flow stress from the step's start. A
 * static increment has no rate, and its heat does not stay. */
#include "stages/solid/body.h"
#include "stages/yielding.h"

static panta_plastic_point point_of(const panta_solid *solid, panta_index e) {
  const panta_strained_element *strained = &solid->strained_element[e];
  const double cs = solid->solver->step.material.cs;
  const panta_primitives *primitive = &solid->solver->primitive;
  double T = 0, T_by_heat = 0;
  for (int a = 0; a <= solid->dim; a++) {
    T += primitive->T[solid->mesh->element_cell[a][e]];
    T_by_heat += primitive->T_by_heat[solid->mesh->element_cell[a][e]];
  }
  return (panta_plastic_point){.rho = strained->stiffness / (cs * cs * solid->element[e].volume),
                               .T = T / (solid->dim + 1),
                               .T_by_heat = solid->is_static ? 0 : T_by_heat / (solid->dim + 1),
                               .plastic_strain = solid->plastic_strain[e],
                               .a = strained->a};
}

static void yield_elements(const void *context, panta_index begin, panta_index end,
                           panta_tally *tally) {
  const panta_solid *solid = context;
  const panta_plasticity model =
      panta_plasticity_of(solid->solver, solid->is_static ? INFINITY : solid->stage.elapsed);
  (void)tally;
  for (panta_index first = begin; first < end; first += PANTA_PLASTIC_CHUNK) {
    const int count = end - first < PANTA_PLASTIC_CHUNK ? end - first : PANTA_PLASTIC_CHUNK;
    panta_plastic_point points[PANTA_PLASTIC_CHUNK];
    for (int i = 0; i < count; i++)
      points[i] = point_of(solid, first + i);
    panta_return_to_yield(&model, count, points);
    for (panta_index i = 0, e = first; i < count; i++, e++) {
      solid->flow[e] = points[i].flow;
      solid->strained_element[e].a = points[i].a;
      solid->strained_element[e].stress_size *= points[i].flow.kept;
    }
  }
}

void panta_solid_yield(const panta_solid *solid) {
  if (solid->stage.elapsed > 0)
    panta_over_ranges(solid->mesh->elements, yield_elements, solid);
  else
    for (panta_index e = 0; e < solid->mesh->elements; e++)
      solid->flow[e] = (panta_plastic_flow){.kept = 1};
}

static void keep_flow(const void *context, panta_index begin, panta_index end, panta_tally *tally) {
  const panta_solid *solid = context;
  (void)tally;
  for (panta_index e = begin; e < end; e++) {
    solid->plastic_strain[e] += solid->flow[e].increment;
    solid->plastic_rate[e] = solid->flow[e].increment / solid->stage.elapsed;
    if (solid->flow[e].kept == 1)
      solid->strained_element[e].a = panta_unrotated(solid->strained_element[e].a);
  }
}

void panta_solid_keep_flow(const panta_solid *solid) {
  panta_over_ranges(solid->mesh->elements, keep_flow, solid);
}

enum { REACHED, SURPRISE };

static void sum_flow(const void *context, panta_index begin, panta_index end, panta_tally *tally) {
  const panta_solid *solid = context;
  for (panta_index e = begin; e < end; e++) {
    const double increment = solid->flow[e].increment, mass = solid->element_mass[e];
    const double reached = solid->plastic_strain[e] + increment +
                           solid->flow[e].stress * solid->element[e].volume /
                               (3 * solid->strained_element[e].stiffness);
    const double surprise = increment - solid->stage.elapsed * solid->plastic_rate[e];
    tally->sum[REACHED] += mass * reached * reached;
    tally->sum[SURPRISE] += mass * surprise * surprise;
    tally->max[0] = panta_max(tally->max[0], increment);
  }
}

panta_flow_change panta_solid_measure_flow(const panta_solid *solid) {
  const panta_tally seen = panta_over_domain(solid->mesh->owned.elements, sum_flow, solid);
  return (panta_flow_change){
      seen.max[0], seen.sum[SURPRISE] > 0 ? sqrt(seen.sum[SURPRISE] / seen.sum[REACHED]) : 0};
}

double panta_solid_plastic_heat(const panta_solid *solid, panta_index v) {
  double work = 0;
  for (panta_index n = solid->slot_start[v]; n < solid->slot_start[v + 1]; n++) {
    const panta_index e = panta_slot_element(solid->slots[n]);
    work += solid->flow[e].stress * solid->flow[e].increment * solid->element_mass[e] *
            solid->element[e].volume / solid->strained_element[e].stiffness;
  }
  const double cs = solid->solver->step.material.cs;
  return work * cs * cs / (solid->dim + 1);
}
