/* Every sum and extreme over the whole domain passes through here. */
#ifndef PANTA_BASE_RANKS_H
#define PANTA_BASE_RANKS_H

/* Each replaces `values` by their combination over all processes of the run. */
void panta_ranks_sum(double *values, int count);
void panta_ranks_max(double *values, int count);

#endif
