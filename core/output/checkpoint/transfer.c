#include "output/checkpoint/transfer.h"

#include "base/ranks.h"

#include <string.h>

panta_status panta_transfer_prepare(const panta_mesh *mesh, panta_pool *pool,
                                    panta_transfer *transfer, panta_error *error) {
  *transfer = (panta_transfer){.mesh = mesh,
                               .piece = PANTA_ARRAY(pool, double, PANTA_PIECE_VALUES),
                               .counts = PANTA_ARRAY(pool, uint64_t, panta_rank_count())};
  return panta_ranks_check_pool(pool, "a checkpoint", error);
}

panta_status panta_transfer_admit(panta_transfer *transfer, panta_record_location location,
                                  panta_pool *pool, panta_error *error) {
  if (location == PANTA_AT_RUN || location == PANTA_AT_CACHE || transfer->orders[location].pieces)
    return PANTA_OK;
  return panta_stored_order_find(transfer->mesh, location, pool, &transfer->orders[location],
                                 error);
}

static void begin_piece(double *piece, size_t length) {
  if (panta_rank_count() > 1)
    memset(piece, 0, length * sizeof *piece);
}

/* One rank has set each value, and the others have left zero; so adding the bits joins them. */
static void put_piece(double *piece, size_t length, panta_archive *archive) {
  if (length > 0)
    panta_ranks_sum_integers((void *)piece, (int)length);
  panta_archive_put_piece(archive, length, piece);
}

static void put_ordered(const panta_transfer *transfer, const panta_record *record,
                        const char *name, panta_archive *archive) {
  const panta_stored_order *order = &transfer->orders[record->location];
  panta_archive_begin_put(archive, name, PANTA_ITEM_REAL, order->length);
  for (int n = 0; n < order->piece_count; n++) {
    const panta_stored_piece *piece = &order->pieces[n];
    begin_piece(transfer->piece, piece->length);
    for (panta_index i = 0; i < piece->count; i++)
      if (piece->entries[i].is_owned)
        transfer->piece[piece->entries[i].place] = record->values[piece->entries[i].index];
    put_piece(transfer->piece, piece->length, archive);
  }
  panta_archive_end_put(archive);
}

static void get_ordered(const panta_transfer *transfer, const panta_record *record,
                        const char *name, panta_archive *archive) {
  const panta_stored_order *order = &transfer->orders[record->location];
  panta_archive_begin_get(archive, name, PANTA_ITEM_REAL, order->length);
  for (int n = 0; n < order->piece_count; n++) {
    const panta_stored_piece *piece = &order->pieces[n];
    panta_archive_get_piece(archive, piece->length, transfer->piece);
    for (panta_index i = 0; i < piece->count; i++)
      record->values[piece->entries[i].index] = transfer->piece[piece->entries[i].place];
  }
  panta_archive_end_get(archive);
  if (record->location == PANTA_AT_VERTICES)
    panta_halo_exchange(transfer->mesh->halo.vertices, &record->values, 1);
  if (record->location == PANTA_AT_CELLS) {
    panta_halo_exchange(transfer->mesh->halo.near_cells, &record->values, 1);
    panta_halo_exchange(transfer->mesh->halo.far_cells, &record->values, 1);
  }
}

typedef struct span {
  size_t first, end;
} span;

static size_t smaller(size_t a, size_t b) {
  return a < b ? a : b;
}

static span overlap(span a, span b) {
  return (span){a.first < b.first ? b.first : a.first, smaller(a.end, b.end)};
}

/* Where this rank's part of a cache lies in the whole. */
static span find_own_span(const panta_transfer *transfer, const panta_record *record,
                          size_t *whole) {
  for (int rank = 0; rank < panta_rank_count(); rank++)
    transfer->counts[rank] = rank == panta_rank() ? record->count : 0;
  panta_ranks_sum_integers(transfer->counts, panta_rank_count());
  size_t first = *whole = 0;
  for (int rank = 0; rank < panta_rank_count(); rank++) {
    first += rank < panta_rank() ? transfer->counts[rank] : 0;
    *whole += transfer->counts[rank];
  }
  return (span){first, first + record->count};
}

static bool holds_anything(const panta_record *record) {
  size_t zeros = 0;
  while (zeros < record->count && record->values[zeros] == 0)
    zeros++;
  return panta_ranks_any(zeros < record->count);
}

static void put_cache(const panta_transfer *transfer, const panta_record *record, const char *name,
                      panta_archive *archive) {
  size_t whole = 0;
  const span own = find_own_span(transfer, record, &whole);
  panta_archive_begin_put(archive, name, PANTA_ITEM_REAL, whole);
  for (size_t first = 0; first < whole; first += PANTA_PIECE_VALUES) {
    const size_t length = smaller(whole - first, PANTA_PIECE_VALUES);
    const span part = overlap(own, (span){first, first + length});
    begin_piece(transfer->piece, length);
    for (size_t i = part.first; i < part.end; i++)
      transfer->piece[i - first] = record->values[i - own.first];
    put_piece(transfer->piece, length, archive);
  }
  panta_archive_end_put(archive);
}

static bool get_cache(const panta_transfer *transfer, const panta_record *record, const char *name,
                      panta_archive *archive) {
  size_t whole = 0;
  const span own = find_own_span(transfer, record, &whole);
  if (panta_archive_count(archive, name) != (int64_t)whole)
    return false;
  panta_archive_begin_get(archive, name, PANTA_ITEM_REAL, whole);
  for (size_t first = 0; first < whole; first += PANTA_PIECE_VALUES) {
    const size_t length = smaller(whole - first, PANTA_PIECE_VALUES);
    const span part = overlap(own, (span){first, first + length});
    panta_archive_get_piece(archive, length, transfer->piece);
    for (size_t i = part.first; i < part.end; i++)
      record->values[i - own.first] = transfer->piece[i - first];
  }
  panta_archive_end_get(archive);
  return !archive->failed;
}

void panta_transfer_put(const panta_transfer *transfer, const panta_record *record,
                        const char *name, panta_archive *archive) {
  if (record->location == PANTA_AT_RUN)
    panta_archive_put(archive, name, PANTA_ITEM_REAL, record->count, record->values);
  else if (record->location != PANTA_AT_CACHE)
    put_ordered(transfer, record, name, archive);
  else if (holds_anything(record))
    put_cache(transfer, record, name, archive);
}

void panta_transfer_get(const panta_transfer *transfer, const panta_record *record,
                        const char *name, panta_archive *archive) {
  if (record->location == PANTA_AT_RUN)
    panta_archive_get(archive, name, PANTA_ITEM_REAL, record->count, record->values);
  else if (record->location != PANTA_AT_CACHE)
    get_ordered(transfer, record, name, archive);
  else if (!get_cache(transfer, record, name, archive) && holds_anything(record))
    for (size_t i = 0; i < record->count; i++)
      record->values[i] = 0;
}
