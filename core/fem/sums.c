#include "fem/sums.h"

#include "mesh/sort.h"

/* A group of sums that the present block reaches. */
typedef struct reached_group {
  panta_index group, width;
  bool is_direct;
  panta_index terms[PANTA_GROUP]; /* first counted, then the next free place of each sum */
} reached_group;

typedef struct planner {
  const panta_sum_recipe *recipe;
  panta_term_use *uses;
  panta_index use_count;
  reached_group *reached;
  panta_index reached_count;
  panta_index *position; /* [group]: 1 + its place in the last `reached` that had it, or 0 */
  panta_index *order;
} planner;

static reached_group *reach(planner *p, panta_index group) {
  const panta_index known = p->position[group];
  if (known > 0 && known <= p->reached_count && p->reached[known - 1].group == group)
    return &p->reached[known - 1];
  p->reached[p->reached_count] = (reached_group){.group = group, .is_direct = known == 0};
  p->position[group] = ++p->reached_count;
  return &p->reached[p->reached_count - 1];
}

static size_t count_terms(planner *p) {
  size_t total = 0;
  p->reached_count = 0;
  for (panta_index n = 0; n < p->use_count; n++) {
    const uint32_t sum = p->uses[n].sum;
    reach(p, (panta_index)(sum / PANTA_GROUP))->terms[sum % PANTA_GROUP]++;
  }
  for (panta_index n = 0; n < p->reached_count; n++) {
    reached_group *group = &p->reached[n];
    for (int i = 0; i < PANTA_GROUP; i++)
      group->width = group->terms[i] > group->width ? group->terms[i] : group->width;
    total += PANTA_GROUP * (size_t)group->width;
  }
  return total;
}

/* The direct slices come first. Like widths follow each other, so the CPU foresees each loop's end.
 */
static void order_slices(planner *p) {
  enum { WIDTHS = 32 };
  panta_index next[2 * WIDTHS + 1] = {0};
  for (int sweep = 0; sweep < 2; sweep++) {
    for (panta_index n = 0; n < p->reached_count; n++) {
      const reached_group *group = &p->reached[n];
      const int kind = (group->is_direct ? 0 : WIDTHS) + group->width % WIDTHS;
      if (sweep == 0)
        next[kind + 1]++;
      else
        p->order[next[kind]++] = n;
    }
    for (int kind = 0; sweep == 0 && kind < 2 * WIDTHS; kind++)
      next[kind + 1] += next[kind];
  }
}

static void plan_block(planner *p, panta_pool *pool, panta_block_sums *part) {
  const size_t terms = count_terms(p);
  part->slices = p->reached_count;
  part->slice = PANTA_ARRAY(pool, panta_sum_slice, part->slices);
  part->term = PANTA_ARRAY(pool, panta_local, terms);
  if (pool->exhausted)
    return;
  order_slices(p);
  for (panta_index n = 0, next = 0; n < part->slices; n++) {
    reached_group *group = &p->reached[p->order[n]];
    part->slice[n] = (panta_sum_slice){PANTA_GROUP * group->group, group->width};
    part->direct += group->is_direct;
    for (int i = 0; i < PANTA_GROUP; i++)
      group->terms[i] = next + i;
    next += PANTA_GROUP * group->width;
  }
  const panta_local zero = (panta_local)p->recipe->block_length;
  for (size_t n = 0; n < terms; n++)
    part->term[n] = zero;
  for (panta_index n = 0; n < p->use_count; n++) {
    const uint32_t sum = p->uses[n].sum;
    panta_index *next = &p->reached[p->position[sum / PANTA_GROUP] - 1].terms[sum % PANTA_GROUP];
    part->term[*next] = p->uses[n].term;
    *next += PANTA_GROUP;
  }
}

static void list_spills(const panta_sum_recipe *recipe, panta_pool *pool, panta_pool *work,
                        panta_sum_plan *plan) {
  panta_keyed *spills = PANTA_ARRAY(work, panta_keyed, plan->spills);
  plan->spill = PANTA_ARRAY(pool, panta_spill, plan->spills);
  if (!spills || !plan->spill)
    return;
  for (panta_index b = 0, next = 0; b < recipe->blocks; b++)
    for (panta_index n = plan->block[b].direct; n < plan->block[b].slices; n++, next++)
      spills[next] = (panta_keyed){plan->block[b].slice[n].first_sum, PANTA_GROUP * next};
  panta_error out_of_memory;
  work->exhausted |= panta_sort_keyed(spills, plan->spills, &out_of_memory) != PANTA_OK;
  for (panta_index n = 0; n < plan->spills; n++)
    plan->spill[n] = (panta_spill){(panta_index)spills[n].key, spills[n].index};
}

void panta_plan_sums(const panta_sum_recipe *recipe, panta_pool *pool, panta_sum_plan *plan) {
  const size_t most_uses = (size_t)recipe->most_uses * recipe->block_length;
  panta_pool work = {0};
  planner p = {.recipe = recipe,
               .uses = PANTA_ARRAY(&work, panta_term_use, most_uses),
               .reached = PANTA_ARRAY(&work, reached_group, most_uses),
               .position = PANTA_ARRAY(&work, panta_index, recipe->sums / PANTA_GROUP),
               .order = PANTA_ARRAY(&work, panta_index, most_uses)};
  *plan = (panta_sum_plan){.block = PANTA_ARRAY(pool, panta_block_sums, recipe->blocks)};
  for (panta_index b = 0; !work.exhausted && !pool->exhausted && b < recipe->blocks; b++) {
    p.use_count = recipe->list_uses(recipe->context, b, p.uses);
    plan_block(&p, pool, &plan->block[b]);
    plan->block[b].first_spill = PANTA_GROUP * plan->spills;
    plan->spills += plan->block[b].slices - plan->block[b].direct;
  }
  if (!work.exhausted && !pool->exhausted)
    list_spills(recipe, pool, &work, plan);
  pool->exhausted |= work.exhausted;
  panta_pool_free(&work);
}
