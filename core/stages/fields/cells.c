/* The fields at one cell, for work on boundaries and for output. */
#include "kernels/thermodynamics.h"
#include "stages/stages.h"

void panta_cell_variables(const panta_solver *solver, panta_index cell, double *w) {
  const panta_layout *layout = &solver->step.layout;
  for (int v = 0; v < layout->count; v++)
    w[v] = solver->now.cell[v][cell];
  for (int k = 0; k < solver->mesh->dim; k++)
    w[1 + k] /= w[0];
  w[layout->energy] = layout->has_waves ? solver->primitive.T[cell] : 0;
}

double panta_face_mean(const panta_step *step, const double *at_vertices, panta_index cell) {
  double sum = 0;
  for (int j = 0; j < step->mesh->dim; j++)
    sum += at_vertices[step->cell_vertex[j][cell]];
  return sum / step->mesh->dim;
}

double panta_cell_carried_energy(const panta_solver *solver, panta_index cell) {
  const panta_thermodynamics *model = &solver->step.thermodynamics;
  const double p = panta_face_mean(&solver->step, solver->latest_p, cell);
  if (model->is_linear)
    return model->slope * p;
  const double rho = solver->next.cell[0][cell];
  panta_eos_values energy;
  panta_eos_energy(model, 1, &rho, &p, &energy);
  return energy.value[0] - rho * solver->primitive.energy_by_rho[cell];
}

double panta_cell_enthalpy(const panta_solver *solver, panta_index cell) {
  const panta_thermodynamics *model = &solver->step.thermodynamics;
  return model->e_ref + model->p_ref +
         (panta_cell_carried_energy(solver, cell) +
          panta_face_mean(&solver->step, solver->latest_p, cell));
}
