/* Between a cell's primitive variables and a state in its public form. */
#include "kernels/thermodynamics.h"
#include "stages/stages.h"

#include <string.h>

void panta_state_from_variables(const panta_flow *flow, const double *w, double *state) {
  const panta_layout *layout = &flow->layout;
  const int dim = flow->mesh->dim;
  memset(state, 0, PANTA_STATE_WIDTH * sizeof *state);
  state[PANTA_RHO] = w[0];
  for (int k = 0; k < dim; k++)
    state[PANTA_VELOCITY + k] = w[1 + k];
  state[PANTA_A] = state[PANTA_A + 4] = state[PANTA_A + 8] = 1;
  if (!layout->A)
    return;
  state[PANTA_T] = w[layout->energy];
  for (int n = 0; n < layout->J - layout->A; n++)
    state[PANTA_A + panta_layout_A_entry(dim, n)] = w[layout->A + n];
  for (int k = 0; k < dim; k++)
    state[PANTA_J + k] = w[layout->J + k];
}

/* Leaves the cleaning fields and the rotation as they are. */
void panta_variables_from_state(const panta_flow *flow, const double *state, double *w) {
  const panta_layout *layout = &flow->layout;
  const int dim = flow->mesh->dim;
  w[0] = state[PANTA_RHO];
  for (int k = 0; k < dim; k++)
    w[1 + k] = state[PANTA_VELOCITY + k];
  w[layout->energy] = state[PANTA_T];
  for (int n = 0; n < layout->J - layout->A; n++)
    w[layout->A + n] = state[PANTA_A + panta_layout_A_entry(dim, n)];
  for (int k = 0; layout->J && k < dim; k++)
    w[layout->J + k] = state[PANTA_J + k];
}

void panta_cell_variables(const panta_flow *flow, panta_index cell, double *w) {
  for (int v = 0; v < flow->layout.count; v++)
    w[v] = flow->now.cell[v][cell];
  for (int k = 0; k < flow->mesh->dim; k++)
    w[1 + k] /= w[0];
  w[flow->layout.energy] = flow->T ? flow->T[cell] : 0;
}

double panta_cell_pressure(const panta_flow *flow, const double *p, panta_index cell) {
  double sum = 0;
  for (int j = 0; j < flow->mesh->dim; j++)
    sum += p[flow->cell_vertex[j][cell]];
  return sum / flow->mesh->dim;
}

double panta_cell_carried_energy(const panta_flow *flow, panta_index cell) {
  const panta_thermodynamics *model = &flow->thermodynamics;
  const double p = panta_cell_pressure(flow, flow->push, cell);
  if (model->is_linear)
    return model->slope * p;
  panta_eos_values energy;
  panta_eos_energy(model, 1, &flow->next.cell[0][cell], &p, &energy);
  return energy.value[0] - flow->next.cell[0][cell] * flow->energy_by_rho[cell];
}

double panta_cell_enthalpy(const panta_flow *flow, panta_index cell) {
  return flow->thermodynamics.e_ref + flow->thermodynamics.p_ref +
         (panta_cell_carried_energy(flow, cell) + panta_cell_pressure(flow, flow->push, cell));
}
