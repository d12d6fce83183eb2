/* Every rank runs the case for itself, so each could read another one. */
#ifndef PANTA_CASE_AGREEMENT_H
#define PANTA_CASE_AGREEMENT_H

#include "case/case.h"

/* Collective. Refuses the case if what a rank has read so far differs from the root's. */
panta_status panta_case_compare_ranks(const panta_case *setup, panta_error *error);

#endif
