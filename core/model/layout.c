/* Each variable of a cell is declared here, and nowhere else. */
#include "model/layout.h"

#include <panta/plugin.h>

#include <string.h>

static void add(panta_layout *layout, const char *name, int component, double initial) {
  layout->variable[layout->count++] = (panta_variable){name, component, initial};
}

static void add_flow(panta_layout *layout, int dim) {
  static const char *const momentum[] = {"momentum_x", "momentum_y", "momentum_z"};
  add(layout, "rho", PANTA_RHO, 0);
  for (int k = 0; k < dim && k < 3; k++)
    add(layout, momentum[k], PANTA_VELOCITY + k, 0);
  layout->energy = layout->count;
  add(layout, "mechanical_energy", PANTA_T, 0);
}

/* In 2D, A is a 2 x 2 block and A33. */
static void add_distortion(panta_layout *layout, int dim) {
  static const char *const A[] = {"A11", "A12", "A13", "A21", "A22", "A23", "A31", "A32", "A33"};
  layout->A = layout->count;
  for (int n = 0; n < 9; n++)
    if (dim == 3 || (n / 3 == 2) == (n % 3 == 2))
      add(layout, A[n], PANTA_A + n, 0);
}

static void add_impulse(panta_layout *layout, int dim) {
  static const char *const J[] = {"J1", "J2", "J3"};
  layout->J = layout->count;
  for (int k = 0; k < dim && k < 3; k++)
    add(layout, J[k], PANTA_J + k, 0);
}

/* In 2D an axial vector has only its z part. */
static void add_axial(panta_layout *layout, int dim, const char *const names[3]) {
  for (int k = dim == 2 ? 2 : 0; k < 3; k++)
    add(layout, names[k], PANTA_NO_COMPONENT, 0);
}

panta_layout panta_layout_make(int dim, panta_carried carried) {
  static const char *const phi[3][3] = {
      {"phi11", "phi12", "phi13"}, {"phi21", "phi22", "phi23"}, {"phi31", "phi32", "phi33"}};
  static const char *const psi[] = {"psi1", "psi2", "psi3"};
  static const char *const rotation[] = {"turn_x", "turn_y", "turn_z"};
  panta_layout layout = {.has_waves = carried.A || carried.J};
  add_flow(&layout, dim);
  if (carried.A)
    add_distortion(&layout, dim);
  if (carried.J)
    add_impulse(&layout, dim);
  layout.advected = layout.count;
  if (carried.phi) {
    layout.phi = layout.count;
    for (int row = 0; row < dim && row < 3; row++)
      add_axial(&layout, dim, phi[row]);
  }
  if (carried.psi) {
    layout.psi = layout.count;
    add_axial(&layout, dim, psi);
  }
  if (carried.rotation) {
    layout.rotation = layout.count;
    add(&layout, "turn_scalar", PANTA_NO_COMPONENT, 1);
    add_axial(&layout, dim, rotation);
  }
  if (carried.plastic_strain) { /* never beside a rotation, so there is room */
    layout.plastic_strain = layout.count;
    add(&layout, "plastic_strain", PANTA_NO_COMPONENT, 0);
    layout.flow_stress = layout.count;
    add(&layout, "flow_stress", PANTA_NO_COMPONENT, 0);
  }
  return layout;
}

void panta_state_from_variables(const panta_layout *layout, const double *w, double *state) {
  memset(state, 0, PANTA_STATE_WIDTH * sizeof *state);
  state[PANTA_A] = state[PANTA_A + 4] = state[PANTA_A + 8] = 1;
  for (int v = 0; v < layout->count; v++)
    if (layout->variable[v].component != PANTA_NO_COMPONENT)
      state[layout->variable[v].component] = w[v];
}

void panta_variables_from_state(const panta_layout *layout, const double *state, double *w) {
  for (int v = 0; v < layout->count; v++)
    if (layout->variable[v].component != PANTA_NO_COMPONENT)
      w[v] = state[layout->variable[v].component];
}
