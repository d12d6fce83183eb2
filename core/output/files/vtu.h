/* VTK's XML formats for an unstructured grid, whole or in pieces. */
#ifndef PANTA_OUTPUT_FILES_VTU_H
#define PANTA_OUTPUT_FILES_VTU_H

#include "case/case.h"
#include "output/sampling/fields.h"

#include <stdio.h>

enum { PANTA_VTU_MESH_ARRAYS = 4 };

/* What a rank's frames have in common. A zeroed one is ready. */
typedef struct panta_vtu_writer {
  /* A piece has the owned elements and their points. Without ghosts, both lists are NULL. */
  panta_index point_count;
  panta_index *points, *numbers; /* in the mesh for one of the piece, and the reverse */
  struct panta_packed_array {
    char *bytes;
    size_t size;
  } kept[PANTA_VTU_MESH_ARRAYS]; /* those that never change, compressed */
  panta_pool pool;
} panta_vtu_writer;

void panta_vtu_writer_free(panta_vtu_writer *writer);

/* A field of the present state; or with a suffix to its name, other values in its shape. */
typedef struct panta_vtu_array {
  panta_output_field field;
  const char *suffix;
  const double *values[PANTA_WIDEST_FIELD]; /* [component][vertex or element] */
} panta_vtu_array;

typedef struct panta_vtu_content {
  int count; /* at most twice PANTA_MOST_FIELDS */
  const panta_vtu_array *arrays;
} panta_vtu_content;

/* Returns false with errno set. */
bool panta_vtu_write(panta_vtu_writer *writer, const panta_solution *solution,
                     panta_vtu_content content, FILE *stream);

/* The PVTU file that joins the pieces STEM_0.vtu, STEM_1.vtu and so on. */
void panta_pvtu_write(const panta_solution *solution, panta_vtu_content content, const char *stem,
                      int pieces, FILE *stream);

#endif
