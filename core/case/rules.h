/* The rules that tie keys to each other and to the mesh. They complete the case from its draft.
 * Errors do not name the case's file. */
#ifndef PANTA_CASE_RULES_H
#define PANTA_CASE_RULES_H

#include "case/reader.h"

/* Before the mesh exists. */
panta_status panta_rules_apply(panta_reader *reader, panta_draft *draft, panta_error *error);
panta_status panta_rules_settle_moduli(panta_reader *reader, panta_draft *draft,
                                       panta_error *error);
void panta_rules_list_slits(panta_draft *draft);

/* Once it does. */
panta_status panta_rules_plan_output(panta_draft *draft, panta_error *error);
panta_status panta_rules_bind_boundaries(panta_draft *draft, panta_error *error);

panta_status panta_rules_settle_rheology(const panta_draft *draft, panta_error *error);
/* Finds what the rheology acts on, from a call with the initial state at one position. */
panta_status panta_rules_try_rheology(panta_draft *draft, const double *const position[3],
                                      panta_error *error);
/* Collective. */
panta_status panta_rules_settle_relaxing_waves(panta_case *setup, panta_error *error);
/* Collective. Sets has_heat_flux, from a call of the condition at one of its positions. */
panta_status panta_rules_try_heat_flux(panta_case *setup, panta_boundary *boundary,
                                       const double *const position[3], panta_error *error);

#endif
