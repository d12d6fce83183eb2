#include "mesh/halo.h"

#include "base/ranks.h"
#include "mesh/sort.h"

#include <string.h>

/* The entities that go to other ranks, or that come from them. */
typedef struct route {
  int neighbours, *rank;
  panta_index *start, *entity; /* start[n] is where those of neighbour n begin */
  double *values;              /* [neighbour][array][entity] */
} route;

struct panta_halo {
  route out, in;
  int count;
  double *arrays[PANTA_MOST_HALO_ARRAYS];
};

/* One neighbour for each parcel of keys that is not empty. */
static void lay_route(const panta_parcels *keys, panta_pool *pool, route *way) {
  const int ranks = panta_rank_count();
  const size_t entities = keys->start[ranks] / sizeof(int64_t);
  way->rank = PANTA_ARRAY(pool, int, ranks);
  way->start = PANTA_ARRAY(pool, panta_index, ranks + 1);
  way->entity = PANTA_ARRAY(pool, panta_index, entities);
  way->values = PANTA_ARRAY(pool, double, entities *PANTA_MOST_HALO_ARRAYS);
  for (int rank = 0; !pool->exhausted && rank < ranks; rank++)
    if (keys->start[rank + 1] > keys->start[rank]) {
      way->rank[way->neighbours++] = rank;
      way->start[way->neighbours] = (panta_index)(keys->start[rank + 1] / sizeof(int64_t));
    }
}

static panta_status list_wishes(const panta_ghosts *ghosts, panta_pool *pool, panta_pool *work,
                                panta_parcels *wishes, route *in, panta_error *error) {
  panta_keyed *by_owner = PANTA_ARRAY(work, panta_keyed, ghosts->count);
  int64_t *keys = PANTA_ARRAY(work, int64_t, ghosts->count);
  *wishes = (panta_parcels){(char *)keys, PANTA_ARRAY(work, size_t, panta_rank_count() + 1)};
  PANTA_TRY(panta_pool_check(work, "the ghosts", error));
  for (panta_index n = 0; n < ghosts->count; n++)
    by_owner[n] = (panta_keyed){(uint64_t)ghosts->owner[n], n};
  PANTA_TRY(panta_sort_keyed(by_owner, ghosts->count, error));
  for (int rank = 1; rank <= panta_rank_count(); rank++)
    wishes->start[rank] = panta_search_keyed(by_owner, ghosts->count, rank) * sizeof *keys;

  lay_route(wishes, pool, in);
  PANTA_TRY(panta_pool_check(pool, "the ghosts", error));
  for (panta_index n = 0; n < ghosts->count; n++) {
    keys[n] = ghosts->key[by_owner[n].index];
    in->entity[n] = ghosts->first_ghost + by_owner[n].index;
  }
  return PANTA_OK;
}

static panta_status grant_wishes(const int64_t *owned_key, panta_index owned,
                                 const panta_parcels *wishes, panta_pool *pool, panta_pool *work,
                                 route *out, panta_error *error) {
  panta_keyed *by_key = PANTA_ARRAY(work, panta_keyed, owned);
  PANTA_TRY(panta_pool_check(work, "the ghosts", error));
  for (panta_index n = 0; n < owned; n++)
    by_key[n] = (panta_keyed){(uint64_t)owned_key[n], n};
  PANTA_TRY(panta_sort_keyed(by_key, owned, error));

  lay_route(wishes, pool, out);
  PANTA_TRY(panta_pool_check(pool, "the ghosts", error));
  const uint64_t *keys = (const void *)wishes->bytes;
  for (panta_index n = 0; n < out->start[out->neighbours]; n++) {
    const size_t found = panta_search_keyed(by_key, owned, keys[n]);
    PANTA_REQUIRE(found < (size_t)owned && by_key[found].key == keys[n], error, PANTA_BAD_INPUT,
                  "the ranks disagree about the mesh; all must see the same case and parameters");
    out->entity[n] = by_key[found].index;
  }
  return PANTA_OK;
}

panta_status panta_halo_create(const int64_t *owned_key, panta_index owned,
                               const panta_ghosts *ghosts, panta_pool *pool, panta_halo **halo,
                               panta_error *error) {
  panta_pool work = {0};
  panta_parcels own_wishes = {0}, others_wishes = {0};
  route in = {0}, out = {0};
  *halo = PANTA_ARRAY(pool, panta_halo, 1);
  panta_status status =
      panta_ranks_agree(list_wishes(ghosts, pool, &work, &own_wishes, &in, error), error);
  if (status == PANTA_OK)
    status = panta_ranks_exchange(&own_wishes, &work, &others_wishes, error);
  if (status == PANTA_OK)
    status = panta_ranks_agree(
        grant_wishes(owned_key, owned, &others_wishes, pool, &work, &out, error), error);
  if (*halo)
    **halo = (panta_halo){.out = out, .in = in};
  panta_pool_free(&work);
  return status;
}

static size_t message_bytes(const route *way, int neighbour, int count) {
  return (size_t)(way->start[neighbour + 1] - way->start[neighbour]) * count * sizeof(double);
}

void panta_halo_begin(panta_halo *halo, double *const *arrays, int count) {
  if (!halo)
    return;
  const route *in = &halo->in, *out = &halo->out;
  halo->count = count;
  memcpy((void *)halo->arrays, (const void *)arrays, count * sizeof *arrays);
  for (int n = 0; n < in->neighbours; n++)
    panta_ranks_begin_receive(&in->values[(size_t)in->start[n] * count],
                              message_bytes(in, n, count), in->rank[n]);
  double *next = out->values;
  for (int n = 0; n < out->neighbours; n++) {
    const double *message = next;
    for (int k = 0; k < count; k++)
      for (panta_index i = out->start[n]; i < out->start[n + 1]; i++)
        *next++ = arrays[k][out->entity[i]];
    panta_ranks_begin_send(message, message_bytes(out, n, count), out->rank[n]);
  }
  panta_ranks_count_halo((size_t)(next - out->values) * sizeof *next, out->neighbours);
}

void panta_halo_end(panta_halo *halo) {
  if (!halo)
    return;
  panta_ranks_wait();
  const route *in = &halo->in;
  const double *next = in->values;
  for (int n = 0; n < in->neighbours; n++)
    for (int k = 0; k < halo->count; k++)
      for (panta_index i = in->start[n]; i < in->start[n + 1]; i++)
        halo->arrays[k][in->entity[i]] = *next++;
}
