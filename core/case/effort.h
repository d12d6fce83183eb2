/* Settings that mean more files or steps than anyone would wait for. */
#ifndef PANTA_CASE_EFFORT_H
#define PANTA_CASE_EFFORT_H

#include "case/case.h"

/* From the keys alone. Errors do not name the case's file. */
panta_status panta_effort_check_keys(const panta_case *setup, panta_error *error);

/* By then a flow that started from rest sets its own step. */
enum { PANTA_SETTLED_STEP = 200 };

/* Collective. Warns if the steps that are left would take months, and returns whether it did. Call
 * it at the start, and again at that step. */
bool panta_effort_warn_of_steps(const panta_case *setup, panta_solver *solver);

#endif
