#include "model/point.h"

#define PANTA_DIM 3
#include "model/gpr.h"
#include "model/rotation.h"

static tensor distortion_of(const double *state) {
  tensor A = {0};
  EACH_AXIS(i)
    A.row[i] = uniform_vector(&state[PANTA_A + 3 * i]);
  return A;
}

double panta_mechanical_energy(const panta_material *material, const double *state) {
  const vector u = uniform_vector(&state[PANTA_VELOCITY]), J = uniform_vector(&state[PANTA_J]);
  lanes energy = 0.5 * dot(u, u);
  if (material->cs > 0 || material->ch > 0)
    energy += stored_energy(material, gram(distortion_of(state)), J);
  return state[PANTA_RHO] * energy[0];
}

void panta_extra_stress(const panta_material *material, const double *state, double stress[3][3]) {
  const tensor G = gram(distortion_of(state)), axes = isotropic(splat(1));
  EACH_AXIS(k) {
    const vector column = traction(material, splat(state[PANTA_RHO]), G,
                                   uniform_vector(&state[PANTA_J]), axes.row[k]);
    EACH_AXIS(i)
      stress[i][k] = column.at[i][0];
  }
}

void panta_heat_flux(const panta_material *material, const double *state, double T,
                     double flux[3]) {
  const vector q =
      heat_flux(material, splat(state[PANTA_RHO]), splat(T), uniform_vector(&state[PANTA_J]));
  EACH_AXIS(k)
    flux[k] = q.at[k][0];
}

double panta_distortion_determinant(const double *state) {
  return determinant(distortion_of(state))[0];
}

void panta_rotate_distortion(const double components[4], double *state) {
  const quaternion q = {splat(components[0]),
                        {splat(components[1]), splat(components[2]), splat(components[3])}};
  const tensor A = product(rotation(q), distortion_of(state));
  EACH_AXIS(i)
    EACH_AXIS(k)
      state[PANTA_A + 3 * i + k] = A.row[i].at[k][0];
}
