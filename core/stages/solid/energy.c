/* The totals of the material, and the balance of its energy. What a step loses, to relaxation or to
 * the damping of unresolved modes, is heat; the vertices receive it during the next step. */
#include "kernels/thermodynamics.h"
#include "stages/solid/body.h"

enum { ENERGY, STORED, VECTOR, GAIN = VECTOR };

static void sum_cells(const void *context, panta_index begin, panta_index end, panta_tally *tally) {
  const panta_solid *solid = context;
  for (panta_index c = begin; c < end; c++) {
    const vec3 u = vec_load(solid->now.velocity, c);
    tally->sum[ENERGY] += 0.5 * solid->cell_mass[c] * vec_dot(u, u);
    tally->sum[STORED] += solid->strained_face[c].energy;
    for (int k = 0; k < 3; k++)
      tally->sum[VECTOR + k] += solid->cell_mass[c] * u.at[k];
  }
}

static void sum_elements(const void *context, panta_index begin, panta_index end,
                         panta_tally *tally) {
  const panta_solid *solid = context;
  const double cs = solid->solver->step.material.cs;
  for (panta_index e = begin; e < end; e++)
    tally->sum[STORED] +=
        solid->element_mass[e] * cs * cs * shear_energy(solid->strained_element[e].a);
}

/* Also leaves e in the solver's state. */
static void sum_vertices(const void *context, panta_index begin, panta_index end,
                         panta_tally *tally) {
  const panta_solid *solid = context;
  const panta_thermodynamics *model = &solid->solver->step.thermodynamics;
  for (panta_index v = begin; v < end; v++) {
    const double change = expm1(solid->now.expansion[v]), volume = solid->vertex_volume[v];
    const double p = solid->now.p[v], rho = solid->vertex_rho[v] / (1 + change);
    panta_eos_values energy;
    panta_eos_energy(model, 1, &rho, &p, &energy);
    const double e = solid->solver->now.e[v] =
        model->is_linear ? model->slope * p : energy.value[0];
    tally->sum[ENERGY] += volume * (model->e_ref * change + (1 + change) * e);
    tally->sum[STORED] += 0.5 * volume * p * p * solid->compliance[v];
    tally->sum[GAIN] += volume * change;
  }
}

double panta_solid_measure(panta_solid *solid, double *gain) {
  const panta_mesh *mesh = solid->mesh;
  const panta_tally cells = panta_over_domain(mesh->owned.cells, sum_cells, solid);
  const panta_tally elements = panta_over_domain(mesh->owned.elements, sum_elements, solid);
  const panta_tally vertices = panta_over_domain(mesh->owned.vertices, sum_vertices, solid);
  const double sheared = cells.sum[STORED] + elements.sum[STORED];
  panta_totals *totals = &solid->totals;
  *gain = vertices.sum[GAIN];
  totals->volume = solid->volume + *gain;
  totals->mechanical_energy = cells.sum[ENERGY] + sheared;
  for (int k = 0; k < 3; k++)
    totals->momentum[k] = cells.sum[VECTOR + k];
  solid->strain_energy = sheared + vertices.sum[STORED];
  return totals->mechanical_energy + vertices.sum[ENERGY];
}

static void sum_work(const void *context, panta_index begin, panta_index end, panta_tally *tally) {
  const panta_solid *solid = context;
  for (panta_index c = begin; c < end; c++)
    tally->sum[0] +=
        0.5 * vec_dot(vec_add(vec_load(solid->now.load, c), 1, vec_load(solid->trial.load, c)),
                      panta_cell_part(solid, solid->x, c));
}

static void sum_heat(const void *context, panta_index begin, panta_index end, panta_tally *tally) {
  const panta_solid *solid = context;
  for (panta_index v = begin; v < end; v++)
    tally->sum[0] += 0.5 * solid->stage.elapsed * (solid->now.heating[v] + solid->trial.heating[v]);
}

double panta_solid_supplied_energy(const panta_solid *solid) {
  return panta_over_domain(solid->mesh->owned.cells, sum_work, solid).sum[0] +
         panta_over_domain(solid->mesh->owned.vertices, sum_heat, solid).sum[0];
}

/* The heat goes where relaxation makes it, at the rate m cs^2 (3 / tau1) |A devG|^2, and in
 * other solids to all the mass alike. Plastic work is no loss: its own step makes it heat. */
static void weigh_vertices(const void *context, panta_index begin, panta_index end,
                           panta_tally *tally) {
  const panta_solid *solid = context;
  for (panta_index v = begin; v < end; v++) {
    solid->owed_heat[v] = 0;
    for (panta_index n = solid->slot_start[v]; n < solid->slot_start[v + 1]; n++) {
      const panta_index e = panta_slot_element(solid->slots[n]);
      solid->owed_heat[v] += solid->element_mass[e] *
                             (solid->relaxes ? shear_energy(solid->strained_element[e].a) : 1);
    }
    tally->sum[0] += solid->owed_heat[v];
  }
}

void panta_solid_close_balance(panta_solid *solid, double supplied) {
  const panta_index vertices = solid->mesh->owned.vertices;
  double *numbers = solid->numbers, gain = 0;
  const double held = panta_solid_measure(solid, &gain);
  if (solid->walls_move || solid->solver->has_free_surface)
    supplied -= solid->solver->step.material.p_ref * (gain - numbers[PANTA_SOLID_GAIN]);
  numbers[PANTA_SOLID_GAIN] = gain;
  /* A static state is reached so slowly that no heat stays. */
  numbers[PANTA_SOLID_ENERGY] = solid->is_static ? held : numbers[PANTA_SOLID_ENERGY] + supplied;
  const double weight = panta_over_domain(vertices, weigh_vertices, solid).sum[0];
  const double share = weight > 0 ? (numbers[PANTA_SOLID_ENERGY] - held) / weight : 0;
  double owed = 0;
  for (panta_index v = 0; v < vertices; v++)
    owed += solid->owed_heat[v] *= share;
  panta_ranks_sum(&owed, 1);
  solid->totals.energy = solid->solver->step.thermodynamics.e_ref * solid->volume + (held + owed);
}

void panta_solid_total(const panta_solid *solid, panta_totals *totals) {
  totals->volume = solid->totals.volume;
  totals->mass = solid->mass;
  if (solid->solver->step.potential.exists)
    totals->potential_energy = -solid->mass * panta_dot(solid->solver->step.gravity,
                                                        panta_solid_centre(solid, &solid->now).at);
  totals->energy = solid->totals.energy;
  totals->mechanical_energy = solid->totals.mechanical_energy;
  for (int k = 0; k < 3; k++)
    totals->momentum[k] = solid->totals.momentum[k];
}
