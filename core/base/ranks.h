/* The processes of a run, and all that they do together. Without a launcher there is one rank, and
 * MPI is never loaded. Every rank must make the same collective calls in the same order, from its
 * main thread. */
#ifndef PANTA_BASE_RANKS_H
#define PANTA_BASE_RANKS_H

#include "base/memory.h"

/* Joins the other ranks, if mpirun or srun started several. Tasks that cannot be joined are refused
 * if the command `reads_a_case`, since each would run all of it. */
panta_status panta_ranks_start(bool reads_a_case, panta_error *error);
/* Collective: no rank returns before all have called it. */
void panta_ranks_finish(void);

int panta_rank(void);
int panta_rank_count(void);
int panta_ranks_on_machine(void);

static inline bool panta_is_root(void) {
  return panta_rank() == 0;
}

/* Each replaces `values` by their combination over all ranks, with the same bits on each. A NaN
 * wins a maximum, and integers wrap around. */
void panta_ranks_sum(double *values, int count);
void panta_ranks_max(double *values, int count);
void panta_ranks_sum_and_max(double *sums, double *maxima, int count);
void panta_ranks_sum_integers(uint64_t *values, int count);
/* The lowest rank on which it holds, or -1. */
int panta_ranks_first(bool holds);

static inline bool panta_ranks_any(bool holds) {
  return panta_ranks_first(holds) >= 0;
}

/* PANTA_OK if it is that on all ranks. Otherwise all get the status and the message of the lowest
 * rank that failed. Call it after anything that can fail on some ranks only, before the next
 * collective call. */
panta_status panta_ranks_agree(panta_status status, panta_error *error);

static inline panta_status panta_ranks_check_pool(const panta_pool *pool, const char *purpose,
                                                  panta_error *error) {
  const panta_status status = panta_ranks_agree(panta_pool_check(pool, purpose, error), error);
  return pool->exhausted ? PANTA_BAD_INPUT : status;
}

void panta_ranks_broadcast(void *data, size_t bytes, int from);

/* One run of bytes for each rank: that of rank r is from start[r] to start[r + 1]. */
typedef struct panta_parcels {
  char *bytes;
  size_t *start;
} panta_parcels;

/* These two allocate `received` in the pool, and fail on all ranks or on none. After a gather, only
 * the root's parcels hold anything. */
panta_status panta_ranks_gather(const void *data, size_t bytes, panta_pool *pool,
                                panta_parcels *received, panta_error *error);
panta_status panta_ranks_exchange(const panta_parcels *sent, panta_pool *pool,
                                  panta_parcels *received, panta_error *error);

/* Between two ranks, in order. The bytes are in use until panta_ranks_wait(), which ends all that
 * this rank has begun. Polling lets messages travel during other work. */
void panta_ranks_begin_send(const void *data, size_t bytes, int to);
void panta_ranks_begin_receive(void *data, size_t bytes, int from);
void panta_ranks_poll(void);
void panta_ranks_wait(void);

/* What this rank has sent so far, apart from what hypre sends. */
typedef struct panta_traffic {
  int64_t halo_bytes, halo_messages, halo_exchanges, reductions;
} panta_traffic;

panta_traffic panta_ranks_traffic(void);
void panta_ranks_count_halo(size_t bytes, int messages);

#endif
