#include "output/checkpoint/order.h"

#include "base/ranks.h"

/* Each entity gets a key, such that the stored order is that of ascending keys. Keys have gaps. */

static void key_cells(const panta_mesh *mesh, int64_t *keys) {
  for (panta_index cell = 0; cell < mesh->cells; cell++)
    keys[cell] = INT64_MAX;
  for (panta_index element = 0; element < mesh->elements; element++) {
    int64_t corner[PANTA_MAX_CORNERS] = {0};
    for (int a = 0; a <= mesh->dim; a++)
      corner[a] = mesh->point_source[mesh->element_point[a][element]];
    for (int a = 0; a <= mesh->dim; a++) {
      int64_t key = PANTA_MAX_CORNERS * mesh->element_source[element];
      for (int b = 0; b <= mesh->dim; b++)
        key += corner[b] < corner[a];
      int64_t *least = &keys[mesh->element_cell[a][element]];
      *least = key < *least ? key : *least;
    }
  }
}

static int64_t key_boundary_face(const panta_mesh *mesh, panta_index face) {
  const panta_index element = panta_slot_element(mesh->cell_slot[0][mesh->boundary_cell[face]]);
  const int opposite = panta_slot_face(mesh->cell_slot[0][mesh->boundary_cell[face]]);
  int64_t key = PANTA_MAX_CORNERS * mesh->element_source[element];
  for (int b = 0; b <= mesh->dim; b++)
    key += mesh->point_source[mesh->element_point[b][element]] <
           mesh->point_source[mesh->element_point[opposite][element]];
  return key;
}

/* Returns how many entities are to be listed. */
static panta_index find_keys(const panta_mesh *mesh, panta_record_location location,
                             int64_t *keys) {
  if (location == PANTA_AT_CELLS) {
    key_cells(mesh, keys);
    return mesh->owned.cells;
  }
  if (location == PANTA_AT_BOUNDARY_FACES) {
    for (panta_index face = 0; face < mesh->boundary_faces; face++)
      keys[face] = key_boundary_face(mesh, face);
    return mesh->boundary_faces;
  }
  if (location == PANTA_AT_ELEMENTS) {
    for (panta_index element = 0; element < mesh->elements; element++)
      keys[element] = mesh->element_source[element];
    return mesh->elements;
  }
  for (panta_index point = 0; point < mesh->points; point++) {
    keys[point] = mesh->point_source[point];
    if (location == PANTA_AT_VERTICES && keys[point] < keys[mesh->point_vertex[point]])
      keys[mesh->point_vertex[point]] = keys[point];
  }
  return location == PANTA_AT_VERTICES ? mesh->owned.vertices : mesh->points;
}

static bool is_owned(const panta_mesh *mesh, panta_record_location location, panta_index i) {
  if (location == PANTA_AT_ELEMENTS)
    return i < mesh->owned.elements;
  if (location == PANTA_AT_BOUNDARY_FACES)
    return i < mesh->owned.boundary_faces;
  return location != PANTA_AT_POINTS || panta_owns_point(mesh, i);
}

/* Closes the gaps: the ranks add up a bit for each key in use, and a place is the count of bits
 * below its own. */
static void close_gaps(panta_stored_piece *piece) {
  enum { WORDS = PANTA_PIECE_VALUES / 64 };
  uint64_t used[WORDS] = {0};
  uint16_t before[WORDS];
  panta_stored_entry *const end = piece->entries + piece->count;
  for (const panta_stored_entry *entry = piece->entries; entry < end; entry++)
    used[entry->place / 64] |= (uint64_t)entry->is_owned << entry->place % 64;
  panta_ranks_sum_integers(used, WORDS);
  for (int word = 0; word < WORDS; word++) {
    before[word] = (uint16_t)piece->length;
    piece->length += (size_t)__builtin_popcountll(used[word]);
  }
  for (panta_stored_entry *entry = piece->entries; entry < end; entry++) {
    const uint64_t below = used[entry->place / 64] & (((uint64_t)1 << entry->place % 64) - 1);
    entry->place = (uint16_t)(before[entry->place / 64] + __builtin_popcountll(below));
  }
}

static int count_pieces(const int64_t *keys, panta_index count) {
  int64_t end = 0;
  for (panta_index i = 0; i < count; i++)
    end = keys[i] < end ? end : keys[i] + 1;
  double pieces = ceil((double)end / PANTA_PIECE_VALUES);
  panta_ranks_max(&pieces, 1);
  return (int)pieces;
}

panta_status panta_stored_order_find(const panta_mesh *mesh, panta_record_location location,
                                     panta_pool *pool, panta_stored_order *order,
                                     panta_error *error) {
  const bool at_points = location == PANTA_AT_POINTS || location == PANTA_AT_VERTICES;
  int64_t *keys = PANTA_ARRAY(pool, int64_t, at_points ? mesh->points : mesh->cells);
  PANTA_TRY(panta_ranks_check_pool(pool, "a checkpoint", error));
  const panta_index count = find_keys(mesh, location, keys);
  *order = (panta_stored_order){.piece_count = count_pieces(keys, count)};
  order->pieces = PANTA_ARRAY(pool, panta_stored_piece, order->piece_count);
  panta_stored_entry *entries = PANTA_ARRAY(pool, panta_stored_entry, count);
  PANTA_TRY(panta_ranks_check_pool(pool, "a checkpoint", error));

  for (panta_index i = 0; i < count; i++)
    order->pieces[keys[i] / PANTA_PIECE_VALUES].count++;
  for (int n = 0; n < order->piece_count; n++) {
    order->pieces[n].entries = entries;
    entries += order->pieces[n].count;
    order->pieces[n].count = 0;
  }
  for (panta_index i = 0; i < count; i++) {
    panta_stored_piece *piece = &order->pieces[keys[i] / PANTA_PIECE_VALUES];
    piece->entries[piece->count++] = (panta_stored_entry){
        i, (uint16_t)(keys[i] % PANTA_PIECE_VALUES), is_owned(mesh, location, i)};
  }
  panta_pool_drop(pool, keys);
  for (int n = 0; n < order->piece_count; n++) {
    close_gaps(&order->pieces[n]);
    order->length += order->pieces[n].length;
  }
  return PANTA_OK;
}

/* Released checkpoints hold these hashes: nothing below may change. */

static uint64_t mix(uint64_t hash, uint64_t value) {
  hash = (hash ^ value) * 0x9e3779b97f4a7c15U + 1;
  hash = (hash ^ hash >> 32) * 0xd6e8feb86659fd93U;
  return hash ^ hash >> 32;
}

/* Positions are counted in a power of two, near 2^-24 of the mesh's extent. */
static double inverse_unit(const panta_mesh *mesh, int axis) {
  double low = INFINITY, high = -INFINITY;
  for (panta_index point = 0; point < mesh->points; point++) {
    low = panta_min(low, mesh->position[axis][point]);
    high = panta_max(high, mesh->position[axis][point]);
  }
  double most[] = {high, -low};
  panta_ranks_max(most, 2);
  return ldexp(1, 24 - ilogb(M_PI * (most[0] + most[1]) / 3));
}

/* A sum over elements and corners, so that parts of a mesh can add theirs in any order. */
uint64_t panta_mesh_fingerprint(const panta_mesh *mesh) {
  double scale[3] = {0};
  uint64_t hash = (uint64_t)mesh->dim;
  for (int k = 0; k < mesh->dim; k++) {
    scale[k] = inverse_unit(mesh, k);
    hash = mix(mix(hash, (uint64_t)ilogb(scale[k])), mesh->period[k] != 0);
  }
  uint64_t sum = 0;
  for (panta_index element = 0; element < mesh->owned.elements; element++)
    for (int a = 0; a <= mesh->dim; a++) {
      const panta_index point = mesh->element_point[a][element];
      uint64_t corner =
          mix((uint64_t)mesh->element_source[element] << 32, (uint64_t)mesh->point_source[point]);
      for (int k = 0; k < mesh->dim; k++)
        corner = mix(corner, (uint64_t)llrint(mesh->position[k][point] * scale[k]));
      sum += corner;
    }
  panta_ranks_sum_integers(&sum, 1);
  return hash + sum;
}

uint64_t panta_numbering_fingerprint(const panta_mesh *mesh) {
  uint64_t hash = (uint64_t)panta_rank();
  for (panta_index element = 0; element < mesh->elements; element++)
    hash = mix(hash, (uint64_t)mesh->element_source[element]);
  for (panta_index point = 0; point < mesh->points; point++)
    hash = mix(hash, (uint64_t)mesh->point_source[point]);
  panta_ranks_sum_integers(&hash, 1);
  return hash;
}
