/* An equation of state at one point. Pressures are absolute. */
#ifndef PANTA_PLUGIN_EOS_STATE_H
#define PANTA_PLUGIN_EOS_STATE_H

#include "plugin/instance.h"

double panta_eos_temperature_at(const panta_instance *eos, double rho, double p);

/* The density at which the material has this pressure and temperature, or NaN. Of several, it is
 * the one that Newton's method reaches from `guess`, which need not be a state of the material. */
double panta_eos_density_at(const panta_instance *eos, double guess, double p, double T);

#endif
