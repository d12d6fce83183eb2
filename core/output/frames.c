#include "output/frames.h"

#include "mesh/geometry.h"
#include "output/fields.h"
#include "output/number.h"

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

const panta_family panta_frame_files = {"fields_", ".vtu", 4};

enum { BLOCK_ROWS = 8192, FASTEST_LEVEL = 1, VTK_TRIANGLE = 5, VTK_TETRA = 10 };

typedef enum array_kind { POSITIONS, CORNERS, OFFSETS, TYPES, PRESSURE, ELEMENT_FIELD } array_kind;

typedef struct frame_array {
  array_kind kind;
  const char *section, *name, *type;
  int components;
  size_t row_bytes; /* of one point or element */
  panta_output_field field;
  int64_t offset; /* in the appended data */
} frame_array;

typedef struct frame {
  const panta_mesh *mesh;
  const panta_solution *solution;
  int array_count;
  frame_array arrays[ELEMENT_FIELD + PANTA_FIELD_COUNT];
} frame;

static void add_array(frame *self, frame_array array) {
  self->arrays[self->array_count++] = array;
}

static void plan_arrays(frame *self, const bool wanted[PANTA_FIELD_COUNT]) {
  const size_t corners = (size_t)self->mesh->dim + 1;
  add_array(self, (frame_array){POSITIONS, "Points", "Points", "Float64", 3, 24, 0, 0});
  add_array(self, (frame_array){CORNERS, "Cells", "connectivity", "Int32", 1, 4 * corners, 0, 0});
  add_array(self, (frame_array){OFFSETS, "Cells", "offsets", "Int32", 1, 4, 0, 0});
  add_array(self, (frame_array){TYPES, "Cells", "types", "UInt8", 1, 1, 0, 0});
  if (wanted[PANTA_FIELD_P])
    add_array(self, (frame_array){PRESSURE, "PointData", "p", "Float64", 1, 8, 0, 0});
  for (panta_output_field field = 0; field < PANTA_FIELD_COUNT; field++) {
    const int width = panta_output_field_width(field);
    if (wanted[field] && field != PANTA_FIELD_P)
      add_array(self, (frame_array){ELEMENT_FIELD, "CellData", panta_output_field_names[field],
                                    "Float64", width, 8 * (size_t)width, field, 0});
  }
}

static void fill_row(const frame *self, const frame_array *array, panta_index i, void *row) {
  const panta_mesh *mesh = self->mesh;
  switch (array->kind) {
  case POSITIONS:
    panta_point_position(mesh, i, row);
    break;
  case CORNERS:
    for (int a = 0; a <= mesh->dim; a++)
      ((int32_t *)row)[a] = mesh->element_point[a][i];
    break;
  case OFFSETS:
    *(int32_t *)row = (i + 1) * (mesh->dim + 1);
    break;
  case TYPES:
    *(uint8_t *)row = mesh->dim == 2 ? VTK_TRIANGLE : VTK_TETRA;
    break;
  case PRESSURE:
    *(double *)row = self->solution->p[mesh->point_vertex[i]];
    break;
  case ELEMENT_FIELD:
    panta_element_field(self->solution, i, array->field, row);
  }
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
    struct libdeflate_compressor *compressor = libdeflate_alloc_compressor(FASTEST_LEVEL);
    char *plain = malloc(block_bytes), *packed = malloc(room);
#pragma omp for ordered schedule(static, 1)
    for (panta_index first = 0; first < rows; first += BLOCK_ROWS) {
      const panta_index count = rows - first < BLOCK_ROWS ? rows - first : BLOCK_ROWS;
      size_t size = 0;
      if (compressor && plain && packed) {
        for (panta_index i = 0; i < count; i++)
          fill_row(self, array, first + i, plain + i * array->row_bytes);
        size = libdeflate_zlib_compress(compressor, plain, count * array->row_bytes, packed, room);
      }
      packed_sizes[first / BLOCK_ROWS] = size;
#pragma omp ordered
      if (!failure && (size == 0 || fwrite(packed, 1, size, stream) != size))
        failure = size == 0 ? ENOMEM : errno;
    }
    free(plain), free(packed);
    libdeflate_free_compressor(compressor);
  }
  return failure;
}

/* VTK wants the number of blocks, the plain size of a whole and of a partial one, and the packed
 * size of each, ahead of the blocks. Returns false with errno set. */
static bool write_array(const frame *self, const frame_array *array, FILE *stream) {
  const bool at_points = array->kind == POSITIONS || array->kind == PRESSURE;
  const panta_index rows = at_points ? self->mesh->points : self->mesh->elements;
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
  if (!failure &&
      (fseeko(stream, start, SEEK_SET) != 0 ||
       fwrite(sizes, sizeof *sizes, words, stream) != words || fseeko(stream, 0, SEEK_END) != 0))
    failure = errno;
  free(sizes);
  errno = failure;
  return !failure;
}

/* Its length does not depend on the offsets, so it can be written again once they are known. */
static void write_header(const frame *self, FILE *stream) {
  char time[PANTA_NUMBER_SIZE];
  fprintf(stream,
          "<?xml version=\"1.0\"?>\n"
          "<VTKFile type=\"UnstructuredGrid\" version=\"1.0\" byte_order=\"" BYTE_ORDER_NAME
          "\" header_type=\"UInt64\" compressor=\"vtkZLibDataCompressor\">\n"
          "<UnstructuredGrid>\n<FieldData>\n"
          "<DataArray type=\"Float64\" Name=\"TimeValue\" NumberOfTuples=\"1\" format=\"ascii\">"
          "%s</DataArray>\n</FieldData>\n"
          "<Piece NumberOfPoints=\"%d\" NumberOfCells=\"%d\">\n",
          panta_number_format_short(time, panta_solver_progress(self->solution->solver)->time),
          self->mesh->points, self->mesh->elements);
  for (int n = 0; n < self->array_count; n++) {
    const frame_array *array = &self->arrays[n];
    char offset[PANTA_NUMBER_SIZE];
    snprintf(offset, sizeof offset, "\"%" PRId64 "\"", array->offset);
    if (n == 0 || strcmp(array->section, array[-1].section) != 0)
      fprintf(stream, "<%s>\n", array->section);
    fprintf(stream, "<DataArray type=\"%s\" Name=\"%s\"", array->type, array->name);
    if (array->components > 1)
      fprintf(stream, " NumberOfComponents=\"%d\"", array->components);
    fprintf(stream, " format=\"appended\" offset=%-16s/>\n", offset);
    if (n + 1 == self->array_count || strcmp(array->section, array[1].section) != 0)
      fprintf(stream, "</%s>\n", array->section);
  }
  fputs("</Piece>\n</UnstructuredGrid>\n<AppendedData encoding=\"raw\">\n_", stream);
}

static bool write_frame(frame *self, FILE *stream) {
  write_header(self, stream);
  const off_t start = ftello(stream);
  for (int n = 0; n < self->array_count; n++) {
    self->arrays[n].offset = ftello(stream) - start;
    if (!write_array(self, &self->arrays[n], stream))
      return false;
  }
  fputs("\n</AppendedData>\n</VTKFile>\n", stream);
  if (fseeko(stream, 0, SEEK_SET) != 0)
    return false;
  write_header(self, stream);
  return true;
}

panta_status panta_frame_write(panta_folder *folder, int number, const panta_case *setup,
                               const panta_solution *solution, panta_error *error) {
  frame self = {.mesh = &setup->mesh, .solution = solution};
  plan_arrays(&self, setup->output.fields);
  panta_draft draft;
  PANTA_TRY(
      panta_draft_begin(folder, panta_family_name(&panta_frame_files, number).text, &draft, error));
  return write_frame(&self, draft.stream) ? panta_draft_commit(&draft, error)
                                          : panta_draft_fail(&draft, error);
}

panta_status panta_frame_list_write(panta_folder *folder, int count, const double *times,
                                    panta_error *error) {
  panta_draft draft;
  PANTA_TRY(panta_draft_begin(folder, PANTA_FRAME_LIST, &draft, error));
  fputs("<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"0.1\">\n<Collection>\n",
        draft.stream);
  char time[PANTA_NUMBER_SIZE];
  for (int n = 0; n < count; n++)
    if (!isnan(times[n]))
      fprintf(draft.stream, "<DataSet timestep=\"%s\" part=\"0\" file=\"%s\"/>\n",
              panta_number_format_short(time, times[n]),
              panta_family_name(&panta_frame_files, n).text);
  fputs("</Collection>\n</VTKFile>\n", draft.stream);
  return panta_draft_commit(&draft, error);
}
