/* The model for one state in its public form, for set-up and results. */
#ifndef PANTA_MODEL_POINT_H
#define PANTA_MODEL_POINT_H

#include "model/material.h"

#include <panta/plugin.h>

/* E2 + E3 + E4 */
double panta_mechanical_energy(const panta_material *material, const double *state);

/* sigma + omega: compression is positive. */
void panta_extra_stress(const panta_material *material, const double *state, double stress[3][3]);

void panta_heat_flux(const panta_material *material, const double *state, double T, double flux[3]);

double panta_distortion_determinant(const double *state);

/* Replaces the state's A by R A, for the quaternion (scalar, x, y, z) of R. */
void panta_rotate_distortion(const double components[4], double *state);

#endif
