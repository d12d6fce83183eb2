/* Warnings about a case that will run, but may not mean what its author intends. */
#ifndef PANTA_CASE_ADVICE_H
#define PANTA_CASE_ADVICE_H

#include "case/case.h"
#include "stages/solver.h"

/* Warns where cs or ch is too low for the material to act as the fluid that mu or kappa describes.
 * Call it on a fresh solver. */
void panta_case_advise(const panta_case *setup, panta_solver *solver);

/* The largest speed that the boundaries impose, from samples in space and over the run. */
double panta_case_boundary_speed(const panta_case *setup);

#endif
