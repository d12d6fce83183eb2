/* The messenger, on MPI. A failure of MPI itself ends the whole job, by MPI's default. */
#include "base/messenger.h"

#include <math.h>
#include <mpi.h>
#include <sched.h>
#include <stdlib.h>

/* MPI counts in int. */
enum { LONGEST_MESSAGE = 1 << 30 };

static MPI_Comm world;
static MPI_Datatype pair_type;
static MPI_Op pair_operation;
static MPI_Request *requests;
static int request_count, request_room;

/* NOLINTNEXTLINE(readability-non-const-parameter): MPI sets the signature. */
static void combine_pairs(void *from, void *into, int *count, MPI_Datatype *type) {
  const panta_sum_and_max *in = from;
  panta_sum_and_max *out = into;
  (void)type;
  for (int n = 0; n < *count; n++) {
    out[n].sum += in[n].sum;
    if (in[n].max > out[n].max || isnan(in[n].max))
      out[n].max = in[n].max;
  }
}

static void count_neighbours(panta_company *company) {
  MPI_Comm machine = MPI_COMM_NULL;
  int count = 1, sharing = 0;
  MPI_Comm_split_type(world, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  MPI_Comm_size(machine, &count);
  cpu_set_t own;
  CPU_ZERO(&own);
  sched_getaffinity(0, sizeof own, &own);
  for (int rank = 0; rank < count; rank++) {
    cpu_set_t other = own;
    MPI_Bcast(&other, sizeof other, MPI_BYTE, rank, machine);
    CPU_AND(&other, &other, &own);
    sharing += CPU_COUNT(&other) > 0;
  }
  MPI_Comm_free(&machine);
  company->on_machine = count;
  company->on_processors = sharing > 0 ? sharing : count;
}

static bool start(panta_company *company) {
  int threading = 0;
  if (MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &threading) != MPI_SUCCESS)
    return false;
  /* hypre's messages stay apart from ours. */
  MPI_Comm_dup(MPI_COMM_WORLD, &world);
  MPI_Comm_rank(world, &company->rank);
  MPI_Comm_size(world, &company->count);
  MPI_Type_contiguous(2, MPI_DOUBLE, &pair_type);
  MPI_Type_commit(&pair_type);
  MPI_Op_create(combine_pairs, true, &pair_operation);
  count_neighbours(company);
  return true;
}

static void finish(void) {
  MPI_Barrier(world);
  MPI_Op_free(&pair_operation);
  MPI_Type_free(&pair_type);
  MPI_Comm_free(&world);
  MPI_Finalize();
  free((void *)requests);
}

static void combine(panta_sum_and_max *values, int count) {
  MPI_Allreduce(MPI_IN_PLACE, values, count, pair_type, pair_operation, world);
}

static void sum_integers(uint64_t *values, int count) {
  MPI_Allreduce(MPI_IN_PLACE, values, count, MPI_UINT64_T, MPI_SUM, world);
}

static int next_length(size_t left) {
  return left < LONGEST_MESSAGE ? (int)left : LONGEST_MESSAGE;
}

static void broadcast(void *data, size_t bytes, int from) {
  for (size_t done = 0; done < bytes; done += LONGEST_MESSAGE)
    MPI_Bcast((char *)data + done, next_length(bytes - done), MPI_BYTE, from, world);
}

static void trade_sizes(uint64_t *sizes) {
  MPI_Alltoall(MPI_IN_PLACE, 1, MPI_UINT64_T, sizes, 1, MPI_UINT64_T, world);
}

static MPI_Request *new_request(void) {
  if (request_count == request_room) {
    request_room = 2 * request_room + 64;
    MPI_Request *grown =
        (MPI_Request *)realloc((void *)requests, request_room * sizeof(MPI_Request));
    if (!grown)
      MPI_Abort(world, 3);
    requests = grown;
  }
  return &requests[request_count++];
}

static void begin(bool sends, void *data, size_t bytes, int other) {
  for (size_t done = 0; done < bytes; done += LONGEST_MESSAGE) {
    char *piece = (char *)data + done;
    if (sends)
      MPI_Isend(piece, next_length(bytes - done), MPI_BYTE, other, 0, world, new_request());
    else
      MPI_Irecv(piece, next_length(bytes - done), MPI_BYTE, other, 0, world, new_request());
  }
}

static void poll_requests(void) {
  int ended = 0;
  if (request_count > 0)
    MPI_Testall(request_count, requests, &ended, MPI_STATUSES_IGNORE);
  if (ended)
    request_count = 0;
}

static void wait_for_requests(void) {
  if (request_count > 0)
    MPI_Waitall(request_count, requests, MPI_STATUSES_IGNORE);
  request_count = 0;
}

const panta_messenger panta_messenger_entry = {start,        finish,        combine,
                                               sum_integers, broadcast,     trade_sizes,
                                               begin,        poll_requests, wait_for_requests};
