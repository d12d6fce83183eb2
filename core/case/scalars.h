/* The passive scalars that a case declares. */
#ifndef PANTA_CASE_SCALARS_H
#define PANTA_CASE_SCALARS_H

#include "case/keys.h"

/* Checks the number and the names of the scalars that were read, and gives them to the problem. */
panta_status panta_scalars_declare(panta_draft *draft, panta_error *error);

/* Fills `names`, to which the result points. */
panta_names panta_scalars_list(const panta_problem *problem, const char *names[PANTA_MAX_SCALARS]);

/* A scalar's position in the problem; an undeclared one is an error. */
panta_status panta_scalars_find(const panta_problem *problem, const char *name, int *position,
                                panta_error *error);

#endif
