/* Cuts the mesh into blocks, and runs kernels on them. */
#include "stages/stages.h"

#include <omp.h>

/* A block's scratch should stay in the second-level cache. Its stencils reach up to (dim + 1)^2
 * cells an element, whose places must fit in 16 bits. */
enum { LONG_BLOCK = 1024, SHORT_BLOCK = 512 };

panta_index panta_block_length(const panta_flow *flow) {
  return flow->mesh->dim == 2 && !flow->layout.A ? LONG_BLOCK : SHORT_BLOCK;
}

static int at_least(int count, int least) {
  return count > least ? count : least;
}

static void allocate_scratch(panta_solver *solver) {
  panta_flow *flow = &solver->flow;
  panta_blocks *blocks = &flow->blocks;
  panta_pool *pool = &solver->pool;
  const int dim = solver->mesh->dim, planes = panta_planes(panta_reconstructed(&flow->layout));
  for (int v = 0; v <= flow->layout.count; v++)
    blocks->rim_outflow[v] = PANTA_ARRAY(pool, double, blocks->rim_length);
  solver->block_tallies = PANTA_ARRAY(pool, panta_tally, blocks->count);

  solver->thread_count = omp_get_max_threads();
  solver->scratch = PANTA_ARRAY(pool, panta_scratch, solver->thread_count);
  for (int t = 0; solver->scratch && t < solver->thread_count; t++)
    solver->scratch[t] = (panta_scratch){
        .cells = PANTA_ARRAY(pool, double,
                             at_least(planes, PANTA_PRESSURE_PLANES) * panta_cell_plane(blocks)),
        .elements = PANTA_ARRAY(pool, double,
                                at_least(panta_planes(dim * dim), PANTA_MEASURE_PLANES) *
                                    panta_element_plane(blocks)),
        .states = PANTA_ARRAY(pool, double, planes *panta_state_plane(dim, blocks)),
        .outflows = PANTA_ARRAY(
            pool, double, panta_planes(flow->layout.count + 1) * panta_outflow_plane(dim, blocks)),
        .terms =
            PANTA_ARRAY(pool, double, (dim + 1) * (dim + 2) / 2 * panta_term_row(blocks->length))};
}

void panta_blocks_create(panta_solver *solver) {
  panta_blocks *blocks = &solver->flow.blocks;
  const panta_index elements = solver->mesh->near.elements;
  blocks->length = panta_block_length(&solver->flow);
  blocks->count = panta_block_count(elements, blocks->length);
  blocks->order = PANTA_ARRAY(&solver->pool, panta_index, blocks->count);
  blocks->block = PANTA_ARRAY(&solver->pool, panta_block, blocks->count);
  if (solver->pool.exhausted)
    return;
  for (panta_index n = 0; n < blocks->count; n++)
    blocks->block[n] = (panta_block){.number = n,
                                     .first_element = n * blocks->length,
                                     .elements = panta_block_elements(elements, blocks->length, n)};
  panta_tabulate_blocks(solver);
  if (solver->pool.exhausted)
    return;
  for (panta_index n = 0, last = blocks->count; n < blocks->count; n++)
    blocks->order[blocks->block[n].reads_far_cells ? --last : blocks->inner++] = n;
  allocate_scratch(solver);
}

static int usable_threads(const panta_solver *solver) {
  return (int)panta_min(omp_get_max_threads(), solver->thread_count);
}

static void run_block(const panta_solver *solver, panta_index place, panta_block_kernel *kernel,
                      int thread) {
  const panta_blocks *blocks = &solver->flow.blocks;
  solver->block_tallies[place] = (panta_tally){0};
  kernel(&solver->flow, &blocks->block[blocks->order[place]], &solver->scratch[thread],
         &solver->block_tallies[place]);
  if (thread == 0)
    panta_ranks_poll();
}

panta_tally panta_over_some_blocks(const panta_solver *solver, panta_index first, panta_index end,
                                   panta_block_kernel *kernel) {
  const int threads = first + 2 < end ? usable_threads(solver) : 1;
  if (threads == 1) {
    for (panta_index n = first; n < end; n++)
      run_block(solver, n, kernel, 0);
  } else {
#pragma omp parallel for schedule(static) num_threads(threads)
    for (panta_index n = first; n < end; n++)
      run_block(solver, n, kernel, omp_get_thread_num());
  }
  panta_tally total = {0};
  for (panta_index n = first; n < end; n++)
    panta_add_tally(&total, &solver->block_tallies[n]);
  return total;
}
