#include "output/files/vtu.h"

#include "mesh/geometry.h"
#include "output/files/number.h"
#include "output/sampling/fields.h"

#include <errno.h>
#include <inttypes.h>
#include <libdeflate.h>
#include <stdlib.h>
#include <string.h>

#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
#define BYTE_ORDER_NAME "BigEndian"
#else
#define BYTE_ORDER_NAME "LittleEndian"
#endif

enum {
  BLOCK_ROWS = 8192,
  TRIAL_BYTES = 4096,
  STORING_LEVEL = 0,
  FASTEST_LEVEL = 1,
  VTK_TRIANGLE = 5,
  VTK_TETRA = 10
};

typedef enum array_kind {
  POSITIONS,
  CORNERS,
  OFFSETS,
  TYPES,
  VERTEX_FIELD,
  ELEMENT_FIELD
} array_kind;

typedef struct frame_array {
  array_kind kind;
  const char *section, *name, *type;
  int components;
  size_t row_bytes;          /* of one point or element */
  const panta_vtu_array *of; /* a field */
  int64_t offset;            /* in the appended data */
} frame_array;

typedef struct frame {
  panta_vtu_writer *writer;
  const panta_mesh *mesh;
  const panta_solution *solution;
  int array_count;
  frame_array arrays[PANTA_VTU_MESH_ARRAYS + 2 * PANTA_MOST_FIELDS];
} frame;

static void add_array(frame *self, frame_array array) {
  self->arrays[self->array_count++] = array;
}

static void plan_arrays(frame *self, panta_vtu_content content) {
  const size_t corners = (size_t)self->mesh->dim + 1;
  add_array(self, (frame_array){POSITIONS, "Points", "Points", "Float64", 3, 24, 0, 0});
  add_array(self, (frame_array){CORNERS, "Cells", "connectivity", "Int32", 1, 4 * corners, 0, 0});
  add_array(self, (frame_array){OFFSETS, "Cells", "offsets", "Int32", 1, 4, 0, 0});
  add_array(self, (frame_array){TYPES, "Cells", "types", "UInt8", 1, 1, 0, 0});
  for (array_kind kind = VERTEX_FIELD; kind <= ELEMENT_FIELD; kind++)
    for (const panta_vtu_array *of = content.arrays; of < content.arrays + content.count; of++) {
      const int width = panta_output_field_width(of->field);
      if (panta_is_vertex_field(of->field) == (kind == VERTEX_FIELD))
        add_array(self, (frame_array){kind, kind == VERTEX_FIELD ? "PointData" : "CellData",
                                      panta_output_field_name(self->solution->problem, of->field),
                                      "Float64", width, 8 * (size_t)width, of, 0});
    }
}

static bool list_points(panta_vtu_writer *writer, const panta_mesh *mesh) {
  writer->points = PANTA_ARRAY(&writer->pool, panta_index, mesh->points);
  writer->numbers = PANTA_ARRAY(&writer->pool, panta_index, mesh->points);
  if (!writer->points || !writer->numbers)
    return false;
  for (int a = 0; a <= mesh->dim; a++)
    for (panta_index element = 0; element < mesh->owned.elements; element++)
      writer->numbers[mesh->element_point[a][element]] = 1;
  for (panta_index point = 0; point < mesh->points; point++)
    if (writer->numbers[point]) {
      writer->points[writer->point_count] = point;
      writer->numbers[point] = writer->point_count++;
    }
  return true;
}

static void fill_field(const frame *self, const frame_array *array, panta_index i, double *row) {
  if (array->of->suffix)
    for (int k = 0; k < array->components; k++)
      row[k] = array->of->values[k][i];
  else if (array->of->field == PANTA_FIELD_P)
    *row = self->solution->p[i];
  else
    panta_solver_displacement(self->solution->solver, i, row);
}

static void fill_row(const frame *self, const frame_array *array, panta_index i, void *row) {
  const panta_mesh *mesh = self->mesh;
  const panta_index *points = self->writer->points, *numbers = self->writer->numbers;
  switch (array->kind) {
  case POSITIONS:
    panta_point_position(mesh, points ? points[i] : i, row);
    break;
  case CORNERS:
    for (int a = 0; a <= mesh->dim; a++)
      ((int32_t *)row)[a] =
          numbers ? numbers[mesh->element_point[a][i]] : mesh->element_point[a][i];
    break;
  case OFFSETS:
    *(int32_t *)row = (i + 1) * (mesh->dim + 1);
    break;
  case TYPES:
    *(uint8_t *)row = mesh->dim == 2 ? VTK_TRIANGLE : VTK_TETRA;
    break;
  case VERTEX_FIELD:
    fill_field(self, array, mesh->point_vertex[points ? points[i] : i], row);
    break;
  default:
    fill_field(self, array, i, row);
  }
}

static void fill_block(const frame *self, const frame_array *array, panta_index first,
                       panta_index count, void *block) {
  if (array->kind == ELEMENT_FIELD && !array->of->suffix)
    panta_elements_field(self->solution, first, count, array->of->field, block);
  else
    for (panta_index i = 0; i < count; i++)
      fill_row(self, array, first + i, (char *)block + i * array->row_bytes);
}

typedef struct packer {
  struct libdeflate_compressor *fast, *storing;
  char *packed;
  size_t room;
} packer;

/* Doubles that differ in all their digits take longest to compress, and hardly shrink. So a block
 * is only stored unless a trial on one of its ends, or on its middle, saves a fifth. */
static size_t pack(const packer *with, const char *plain, size_t size) {
  bool shrinks = size < (size_t)4 * TRIAL_BYTES;
  for (size_t n = 0; !shrinks && n < 3; n++)
    shrinks = libdeflate_zlib_compress(with->fast, plain + n * (size - TRIAL_BYTES) / 2,
                                       TRIAL_BYTES, with->packed, TRIAL_BYTES * 4 / 5) > 0;
  return libdeflate_zlib_compress(shrinks ? with->fast : with->storing, plain, size, with->packed,
                                  with->room);
}

/* Makes, compresses and writes one block at a time, so no array is ever whole in memory. Returns
 * 0, or the errno of a failure. */
static int write_blocks(const frame *self, const frame_array *array, panta_index rows,
                        uint64_t *packed_sizes, FILE *stream) {
  const size_t block_bytes = BLOCK_ROWS * array->row_bytes;
  const size_t room = libdeflate_zlib_compress_bound(NULL, block_bytes);
  int failure = 0;
#pragma omp parallel if (rows > BLOCK_ROWS)
  {
    char *plain = malloc(block_bytes), *packed = malloc(room);
    const packer with = {libdeflate_alloc_compressor(FASTEST_LEVEL),
                         libdeflate_alloc_compressor(STORING_LEVEL), packed, room};
#pragma omp for ordered schedule(static, 1)
    for (panta_index first = 0; first < rows; first += BLOCK_ROWS) {
      const panta_index count = rows - first < BLOCK_ROWS ? rows - first : BLOCK_ROWS;
      size_t size = 0;
      if (with.fast && with.storing && plain && packed) {
        fill_block(self, array, first, count, plain);
        size = pack(&with, plain, count * array->row_bytes);
      }
      packed_sizes[first / BLOCK_ROWS] = size;
#pragma omp ordered
      if (!failure && (size == 0 || fwrite(packed, 1, size, stream) != size))
        failure = size == 0 ? ENOMEM : errno;
    }
    free(plain), free(packed);
    libdeflate_free_compressor(with.fast);
    libdeflate_free_compressor(with.storing);
  }
  return failure;
}

/* VTK wants the number of blocks, the plain size of a whole and of a partial one, and the packed
 * size of each, ahead of the blocks. Returns false with errno set. */
static bool write_array(const frame *self, const frame_array *array, FILE *stream) {
  const bool at_points = array->kind == POSITIONS || array->kind == VERTEX_FIELD;
  const panta_index rows = at_points ? self->writer->point_count : self->mesh->owned.elements;
  const size_t blocks = ((size_t)rows + BLOCK_ROWS - 1) / BLOCK_ROWS, words = 3 + blocks;
  uint64_t *sizes = calloc(words, sizeof *sizes);
  if (!sizes)
    return false;
  sizes[0] = blocks;
  sizes[1] = BLOCK_ROWS * array->row_bytes;
  sizes[2] = rows % BLOCK_ROWS * array->row_bytes;
  const off_t start = ftello(stream);
  fwrite(sizes, sizeof *sizes, words, stream);
  int failure = write_blocks(self, array, rows, sizes + 3, stream);
  const off_t end = ftello(stream);
  if (!failure &&
      (fseeko(stream, start, SEEK_SET) != 0 ||
       fwrite(sizes, sizeof *sizes, words, stream) != words || fseeko(stream, end, SEEK_SET) != 0))
    failure = errno;
  free(sizes);
  errno = failure;
  return !failure;
}

/* What is the same in every frame is compressed only for the first. */
static bool write_kept_array(const frame *self, const frame_array *array, FILE *stream) {
  struct panta_packed_array *kept = &self->writer->kept[array->kind];
  if (!kept->bytes) {
    FILE *memory = open_memstream(&kept->bytes, &kept->size);
    if (!memory)
      return false;
    const bool is_whole = write_array(self, array, memory);
    if (fclose(memory) != 0 || !is_whole) {
      free(kept->bytes);
      kept->bytes = NULL;
      return false;
    }
  }
  return fwrite(kept->bytes, 1, kept->size, stream) == kept->size;
}

/* `lead` is "P" in a file that lists pieces, where the names of tags begin so, and otherwise "". */
static void write_opening(const frame *self, const char *lead, FILE *stream) {
  char time[PANTA_NUMBER_SIZE];
  fprintf(stream,
          "<?xml version=\"1.0\"?>\n"
          "<VTKFile type=\"%sUnstructuredGrid\" version=\"1.0\" byte_order=\"" BYTE_ORDER_NAME
          "\" header_type=\"UInt64\" compressor=\"vtkZLibDataCompressor\">\n"
          "<%sUnstructuredGrid%s>\n<FieldData>\n"
          "<DataArray type=\"Float64\" Name=\"TimeValue\" NumberOfTuples=\"1\" format=\"ascii\">"
          "%s</DataArray>\n</FieldData>\n",
          lead, lead, *lead ? " GhostLevel=\"0\"" : "",
          panta_number_format_short(time, panta_solver_progress(self->solution->solver)->time));
}

static void describe_arrays(const frame *self, const char *lead, FILE *stream) {
  for (int n = 0; n < self->array_count; n++) {
    const frame_array *array = &self->arrays[n];
    if (*lead && strcmp(array->section, "Cells") == 0)
      continue;
    char offset[PANTA_NUMBER_SIZE];
    snprintf(offset, sizeof offset, "\"%" PRId64 "\"", array->offset);
    if (n == 0 || strcmp(array->section, array[-1].section) != 0)
      fprintf(stream, "<%s%s>\n", lead, array->section);
    fprintf(stream, "<%sDataArray type=\"%s\" Name=\"%s%s\"", lead, array->type, array->name,
            array->of && array->of->suffix ? array->of->suffix : "");
    if (array->components > 1)
      fprintf(stream, " NumberOfComponents=\"%d\"", array->components);
    if (!*lead)
      fprintf(stream, " format=\"appended\" offset=%-16s", offset);
    fputs("/>\n", stream);
    if (n + 1 == self->array_count || strcmp(array->section, array[1].section) != 0)
      fprintf(stream, "</%s%s>\n", lead, array->section);
  }
}

/* Its length does not depend on the offsets, so it can be written again once they are known. */
static void write_header(const frame *self, FILE *stream) {
  write_opening(self, "", stream);
  fprintf(stream, "<Piece NumberOfPoints=\"%d\" NumberOfCells=\"%d\">\n", self->writer->point_count,
          self->mesh->owned.elements);
  describe_arrays(self, "", stream);
  fputs("</Piece>\n</UnstructuredGrid>\n<AppendedData encoding=\"raw\">\n_", stream);
}

static bool write_frame(frame *self, FILE *stream) {
  write_header(self, stream);
  const off_t start = ftello(stream);
  for (frame_array *array = self->arrays; array < self->arrays + self->array_count; array++) {
    const bool changes = array->kind == POSITIONS ? self->solution->problem->motion.is != NULL
                                                  : array->kind >= VERTEX_FIELD;
    array->offset = ftello(stream) - start;
    if (!(changes ? write_array : write_kept_array)(self, array, stream))
      return false;
  }
  fputs("\n</AppendedData>\n</VTKFile>\n", stream);
  if (fseeko(stream, 0, SEEK_SET) != 0)
    return false;
  write_header(self, stream);
  return true;
}

bool panta_vtu_write(panta_vtu_writer *writer, const panta_solution *solution,
                     panta_vtu_content content, FILE *stream) {
  const panta_mesh *mesh = solution->mesh;
  if (mesh->owned.elements == mesh->elements)
    writer->point_count = mesh->points;
  else if (!writer->point_count && !list_points(writer, mesh))
    return false;
  frame self = {writer, mesh, solution, .array_count = 0};
  plan_arrays(&self, content);
  return write_frame(&self, stream);
}

void panta_vtu_writer_free(panta_vtu_writer *writer) {
  for (int n = 0; n < PANTA_VTU_MESH_ARRAYS; n++)
    free(writer->kept[n].bytes);
  panta_pool_free(&writer->pool);
}

void panta_pvtu_write(const panta_solution *solution, panta_vtu_content content, const char *stem,
                      int pieces, FILE *stream) {
  frame self = {.mesh = solution->mesh, .solution = solution};
  plan_arrays(&self, content);
  write_opening(&self, "P", stream);
  describe_arrays(&self, "P", stream);
  for (int piece = 0; piece < pieces; piece++)
    fprintf(stream, "<Piece Source=\"%s_%d.vtu\"/>\n", stem, piece);
  fputs("</PUnstructuredGrid>\n</VTKFile>\n", stream);
}
