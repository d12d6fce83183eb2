#include "output/files/vtu_reader.h"

#include <libdeflate.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_HEADER = 1 << 15 };

/* -1 if the text lacks the attribute. */
static int64_t number_after(const char *text, const char *attribute) {
  const char *found = text ? strstr(text, attribute) : NULL;
  return found ? strtoll(found + strlen(attribute), NULL, 10) : -1;
}

static bool unpack(panta_vtu_piece *piece, char *plain, size_t bytes) {
  uint64_t sizes[3];
  if (fread(sizes, sizeof sizes, 1, piece->stream) != 1 || sizes[0] > bytes || sizes[1] > INT32_MAX)
    return false;
  const size_t room = libdeflate_zlib_compress_bound(NULL, sizes[1]);
  uint64_t *packed_sizes = PANTA_ARRAY(&piece->mesh.pool, uint64_t, sizes[0]);
  char *packed = PANTA_ARRAY(&piece->mesh.pool, char, room);
  struct libdeflate_decompressor *unpacker = libdeflate_alloc_decompressor();
  bool is_sound = packed_sizes && packed && unpacker &&
                  fread(packed_sizes, sizeof *packed_sizes, sizes[0], piece->stream) == sizes[0];
  size_t done = 0;
  for (size_t n = 0, size = 0; is_sound && n < sizes[0]; n++, done += size)
    is_sound = packed_sizes[n] <= room && fread(packed, packed_sizes[n], 1, piece->stream) == 1 &&
               libdeflate_zlib_decompress(unpacker, packed, packed_sizes[n], plain + done,
                                          bytes - done, &size) == LIBDEFLATE_SUCCESS;
  libdeflate_free_decompressor(unpacker);
  return is_sound && done == bytes;
}

void *panta_vtu_read(panta_vtu_piece *piece, const char *name, size_t bytes) {
  const char *attribute = panta_pool_format(&piece->mesh.pool, "Name=\"%s\"", name);
  const int64_t offset =
      attribute ? number_after(strstr(piece->header, attribute), "offset=\"") : -1;
  char *plain = offset >= 0 ? PANTA_ARRAY(&piece->mesh.pool, char, bytes) : NULL;
  return plain && fseeko(piece->stream, piece->data_start + offset, SEEK_SET) == 0 &&
                 unpack(piece, plain, bytes)
             ? plain
             : NULL;
}

static bool read_mesh(panta_vtu_piece *piece) {
  panta_mesh *mesh = &piece->mesh;
  const size_t corners = (size_t)mesh->dim + 1;
  const double *position = panta_vtu_read(piece, "Points", sizeof(double[3]) * mesh->points);
  const int32_t *points =
      panta_vtu_read(piece, "connectivity", sizeof *points * corners * mesh->elements);
  mesh->point_vertex = PANTA_ARRAY(&mesh->pool, panta_index, mesh->points);
  mesh->element_source = PANTA_ARRAY(&mesh->pool, int64_t, mesh->elements);
  for (int k = 0; k < mesh->dim; k++)
    mesh->position[k] = PANTA_ARRAY(&mesh->pool, double, mesh->points);
  for (size_t a = 0; a < corners; a++)
    mesh->element_point[a] = PANTA_ARRAY(&mesh->pool, panta_index, mesh->elements);
  if (!position || !points || mesh->pool.exhausted)
    return false;
  for (panta_index point = 0; point < mesh->points; point++) {
    mesh->point_vertex[point] = point;
    for (int k = 0; k < mesh->dim; k++)
      mesh->position[k][point] = position[3 * (size_t)point + k];
  }
  bool is_sound = true;
  for (size_t n = 0; n < corners * mesh->elements; n++) {
    mesh->element_point[n % corners][n / corners] = points[n];
    is_sound &= points[n] >= 0 && points[n] < mesh->points;
  }
  return is_sound;
}

bool panta_vtu_open(const char *path, int dim, panta_vtu_piece *piece) {
  static const char end[] = "<AppendedData encoding=\"raw\">\n_";
  *piece = (panta_vtu_piece){.mesh.dim = dim, .stream = fopen(path, "re")};
  panta_mesh *mesh = &piece->mesh;
  piece->header = PANTA_ARRAY(&mesh->pool, char, LONGEST_HEADER + 1);
  if (!piece->stream || !piece->header || !fread(piece->header, 1, LONGEST_HEADER, piece->stream))
    return false;
  char *data = strstr(piece->header, end);
  if (!data)
    return false;
  *data = '\0';
  piece->data_start = data + strlen(end) - piece->header;
  mesh->points = (panta_index)number_after(piece->header, "NumberOfPoints=\"");
  mesh->owned.elements = mesh->elements =
      (panta_index)number_after(piece->header, "NumberOfCells=\"");
  return mesh->points > 0 && mesh->elements > 0 && read_mesh(piece);
}

void panta_vtu_close(panta_vtu_piece *piece) {
  if (piece->stream)
    fclose(piece->stream);
  panta_mesh_free(&piece->mesh);
}
