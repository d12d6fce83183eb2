#include "base/ranks.h"

#include "base/home.h"
#include "base/launcher.h"
#include "base/messenger.h"

#include <omp.h>
#include <stdlib.h>
#include <string.h>

enum { VALUES_AT_ONCE = 1024 };

static const panta_messenger *messenger; /* NULL without a launcher */
static panta_company company = {0, 1, 1, 1};
static panta_traffic traffic;

static panta_status load_messenger(const panta_messenger **loaded, panta_error *error) {
#ifdef HAVE_MPI
  *loaded = panta_home_load("core/base", "mpi", "panta_messenger_entry", error);
  if (*loaded)
    return PANTA_OK;
  panta_error_prefix(error, "cannot load MPI; install panta again: ");
  return PANTA_BAD_INPUT;
#else
  (void)loaded;
  return PANTA_FAIL(error, PANTA_BAD_INPUT,
                    "this panta was built without MPI; run it without mpirun or with PANTA_MPI=0, "
                    "or build it again with MPI and METIS (Debian: libopenmpi-dev, libmetis-dev)");
#endif
}

/* Processes that have no common MPI cannot agree on who speaks, so each one does. */
static panta_status check_company(const panta_launch *launch, panta_error *error) {
  if (launch->counted ? company.count == launch->count : company.count >= launch->count)
    return PANTA_OK;
  return PANTA_FAIL(error, PANTA_BAD_INPUT,
                    "the launcher started %s%d processes, but MPI joins %d, so it is not the "
                    "launcher of the MPI that panta was built with. Use that MPI's own mpirun, or "
                    "another --mpi of srun. To run this process alone, set PANTA_MPI=0",
                    launch->counted ? "" : "at least ", launch->count, company.count);
}

panta_status panta_ranks_start(bool reads_a_case, panta_error *error) {
  panta_launch launch;
  PANTA_TRY(panta_launch_read(&launch, error));
  if (!launch.joins_mpi) {
    PANTA_REQUIRE(launch.count == 1 || !reads_a_case, error, PANTA_BAD_INPUT,
                  "srun started %d tasks without PMI, so they cannot work together. Use srun "
                  "--mpi=pmix, srun --mpi=pmi2 or mpirun. To run this task alone, with an --out of "
                  "its own, set PANTA_MPI=0",
                  launch.count);
    return PANTA_OK;
  }
  /* So that only one rank speaks, even if MPI does not start. */
  company.rank = launch.rank;
  const panta_messenger *loaded = NULL;
  PANTA_TRY(load_messenger(&loaded, error));
  PANTA_REQUIRE(loaded && loaded->start(&company), error, PANTA_BAD_INPUT, "MPI does not start");
  messenger = loaded;
  PANTA_TRY(panta_ranks_agree(check_company(&launch, error), error));
  const int share = omp_get_num_procs() / company.on_processors;
  if (!getenv("OMP_NUM_THREADS"))
    omp_set_num_threads(share > 1 ? share : 1);
  return PANTA_OK;
}

void panta_ranks_finish(void) {
  if (messenger)
    messenger->finish();
  messenger = NULL;
}

int panta_rank(void) {
  return company.rank;
}

int panta_rank_count(void) {
  return company.count;
}

int panta_ranks_on_machine(void) {
  return company.on_machine;
}

void panta_ranks_sum_and_max(double *sums, double *maxima, int count) {
  for (int first = 0; messenger && first < count; first += VALUES_AT_ONCE) {
    const int length = count - first < VALUES_AT_ONCE ? count - first : VALUES_AT_ONCE;
    panta_sum_and_max pairs[VALUES_AT_ONCE];
    for (int n = 0; n < length; n++)
      pairs[n] = (panta_sum_and_max){sums ? sums[first + n] : 0, maxima ? maxima[first + n] : 0};
    messenger->combine(pairs, length);
    traffic.reductions++;
    for (int n = 0; sums && n < length; n++)
      sums[first + n] = pairs[n].sum;
    for (int n = 0; maxima && n < length; n++)
      maxima[first + n] = pairs[n].max;
  }
}

void panta_ranks_sum(double *values, int count) {
  panta_ranks_sum_and_max(values, NULL, count);
}

void panta_ranks_max(double *values, int count) {
  panta_ranks_sum_and_max(NULL, values, count);
}

void panta_ranks_sum_integers(uint64_t *values, int count) {
  if (messenger) {
    messenger->sum_integers(values, count);
    traffic.reductions++;
  }
}

int panta_ranks_first(bool holds) {
  double ranks_from_end = holds ? company.count - company.rank : 0;
  panta_ranks_max(&ranks_from_end, 1);
  return ranks_from_end > 0 ? company.count - (int)ranks_from_end : -1;
}

void panta_ranks_broadcast(void *data, size_t bytes, int from) {
  if (messenger)
    messenger->broadcast(data, bytes, from);
}

panta_status panta_ranks_agree(panta_status status, panta_error *error) {
  if (!messenger)
    return status;
  const int first = panta_ranks_first(status != PANTA_OK);
  if (first < 0)
    return PANTA_OK;
  panta_ranks_broadcast(&status, sizeof status, first);
  panta_ranks_broadcast(error, sizeof *error, first);
  return status;
}

void panta_ranks_begin_send(const void *data, size_t bytes, int to) {
  messenger->begin(true, (void *)data, bytes, to);
}

void panta_ranks_begin_receive(void *data, size_t bytes, int from) {
  messenger->begin(false, data, bytes, from);
}

void panta_ranks_poll(void) {
  if (messenger)
    messenger->poll();
}

void panta_ranks_wait(void) {
  if (messenger)
    messenger->wait();
}

static panta_status agree_on_memory(const panta_pool *pool, panta_error *error) {
  return panta_ranks_check_pool(pool, "messages between ranks", error);
}

static size_t parcel_size(const panta_parcels *parcels, int rank) {
  return parcels->start[rank + 1] - parcels->start[rank];
}

panta_status panta_ranks_exchange(const panta_parcels *sent, panta_pool *pool,
                                  panta_parcels *received, panta_error *error) {
  uint64_t *sizes = PANTA_ARRAY(pool, uint64_t, company.count);
  received->start = PANTA_ARRAY(pool, size_t, company.count + 1);
  PANTA_TRY(agree_on_memory(pool, error));
  for (int rank = 0; rank < company.count; rank++)
    sizes[rank] = parcel_size(sent, rank);
  if (messenger)
    messenger->trade_sizes(sizes);
  for (int rank = 0; rank < company.count; rank++)
    received->start[rank + 1] = received->start[rank] + sizes[rank];
  panta_pool_drop(pool, sizes);
  received->bytes = PANTA_ARRAY(pool, char, received->start[company.count]);
  PANTA_TRY(agree_on_memory(pool, error));

  for (int rank = 0; rank < company.count; rank++) {
    char *place = received->bytes + received->start[rank];
    if (rank != company.rank)
      panta_ranks_begin_receive(place, parcel_size(received, rank), rank);
    if (parcel_size(sent, rank) == 0)
      continue;
    if (rank == company.rank)
      memcpy(place, sent->bytes + sent->start[rank], parcel_size(sent, rank));
    else
      panta_ranks_begin_send(sent->bytes + sent->start[rank], parcel_size(sent, rank), rank);
  }
  panta_ranks_wait();
  return PANTA_OK;
}

panta_status panta_ranks_gather(const void *data, size_t bytes, panta_pool *pool,
                                panta_parcels *received, panta_error *error) {
  const panta_parcels sent = {(char *)data, PANTA_ARRAY(pool, size_t, company.count + 1)};
  PANTA_TRY(agree_on_memory(pool, error));
  for (int rank = 1; rank <= company.count; rank++)
    sent.start[rank] = bytes;
  const panta_status status = panta_ranks_exchange(&sent, pool, received, error);
  panta_pool_drop(pool, sent.start);
  return status;
}

panta_traffic panta_ranks_traffic(void) {
  return traffic;
}

void panta_ranks_count_halo(size_t bytes, int messages) {
  traffic.halo_bytes += (int64_t)bytes;
  traffic.halo_messages += messages;
  traffic.halo_exchanges++;
}
