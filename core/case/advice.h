/* Warnings about a case that will run, but may not mean what its author intends. */
#ifndef PANTA_CASE_ADVICE_H
#define PANTA_CASE_ADVICE_H

#include "case/case.h"
#include "stages/solver.h"

/* Warns where cs or ch is too low for the material to act as the fluid that mu or kappa describes.
 * Call it on a fresh solver. It fails only if a boundary's function does. */
panta_status panta_case_advise(const panta_case *setup, panta_solver *solver, panta_error *error);

#endif
