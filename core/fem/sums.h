/* Plans that add up the elements' terms block by block, in an order that no thread count changes.
 */
#ifndef PANTA_FEM_SUMS_H
#define PANTA_FEM_SUMS_H

#include "kernels/sparse.h"

typedef struct panta_term_use {
  panta_index sum;
  panta_local term;
} panta_term_use;

typedef struct panta_sum_recipe {
  panta_index sums, blocks, block_length;
  int most_uses; /* of one element's terms */
  /* Lists the sums that a block's terms go to, and returns how many it listed. */
  panta_index (*list_uses)(const void *context, panta_index block, panta_term_use *uses);
  const void *context;
} panta_sum_recipe;

/* A failure to allocate shows in the pool. */
void panta_plan_sums(const panta_sum_recipe *recipe, panta_pool *pool, panta_sum_plan *plan);

#endif
