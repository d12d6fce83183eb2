/* Cuts the mesh into blocks, and runs kernels on them. */
#include "stages/stages.h"

#include <omp.h>

panta_index panta_block_length(const panta_step *step) {
  return step->mesh->dim == 2 && !step->layout.has_waves ? PANTA_LONG_BLOCK : PANTA_SHORT_BLOCK;
}

static int at_least(int count, int least) {
  return count > least ? count : least;
}

static void allocate_workspaces(panta_solver *solver) {
  panta_step *step = &solver->step;
  panta_blocks *blocks = &step->blocks;
  panta_pool *pool = &solver->pool;
  const int dim = solver->mesh->dim,
            planes = panta_planes(panta_reconstructed_count(&step->layout));
  solver->block_tallies = PANTA_ARRAY(pool, panta_tally, blocks->count);

  solver->thread_count = omp_get_max_threads();
  solver->workspace = PANTA_ARRAY(pool, panta_workspace, solver->thread_count);
  for (int t = 0; solver->workspace && t < solver->thread_count; t++)
    solver->workspace[t] = (panta_workspace){
        .cells = PANTA_ARRAY(pool, double,
                             at_least(planes, PANTA_PRESSURE_PLANES) * panta_cell_plane(blocks)),
        .elements = PANTA_ARRAY(pool, double,
                                at_least(panta_planes(dim * dim), PANTA_MEASURE_PLANES) *
                                    panta_element_plane(blocks)),
        .states = PANTA_ARRAY(pool, double, planes *panta_state_plane(dim, blocks)),
        .outflows = PANTA_ARRAY(
            pool, double, panta_planes(step->layout.count + 1) * panta_outflow_plane(dim, blocks)),
        .terms =
            PANTA_ARRAY(pool, double, (dim + 1) * (dim + 2) / 2 * panta_term_row(blocks->length))};
}

void panta_blocks_create(panta_solver *solver) {
  panta_blocks *blocks = &solver->step.blocks;
  const panta_index elements = solver->mesh->near.elements;
  blocks->length = panta_block_length(&solver->step);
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
  allocate_workspaces(solver);
}

static int usable_threads(const panta_solver *solver) {
  return (int)panta_min(omp_get_max_threads(), solver->thread_count);
}

static void run_block(const panta_solver *solver, panta_index place, panta_block_kernel *kernel,
                      const void *job, int thread) {
  const panta_blocks *blocks = &solver->step.blocks;
  solver->block_tallies[place] = (panta_tally){0};
  kernel(job, &blocks->block[blocks->order[place]], &solver->workspace[thread],
         &solver->block_tallies[place]);
  if (thread == 0)
    panta_ranks_poll();
}

panta_tally panta_over_some_blocks(const panta_solver *solver, panta_index first, panta_index end,
                                   panta_block_kernel *kernel, const void *job) {
  const int threads = first + 2 < end ? usable_threads(solver) : 1;
  if (threads == 1) {
    for (panta_index n = first; n < end; n++)
      run_block(solver, n, kernel, job, 0);
  } else {
#pragma omp parallel for schedule(static) num_threads(threads)
    for (panta_index n = first; n < end; n++)
      run_block(solver, n, kernel, job, omp_get_thread_num());
  }
  panta_tally total = {0};
  for (panta_index n = first; n < end; n++)
    panta_add_tally(&total, &solver->block_tallies[n]);
  return total;
}
