/* Reads back a piece that vtu.c wrote. It is no reader for other programs' files. */
#ifndef PANTA_OUTPUT_FILES_VTU_READER_H
#define PANTA_OUTPUT_FILES_VTU_READER_H

#include "mesh/mesh.h"

#include <stdio.h>

typedef struct panta_vtu_piece {
  panta_mesh mesh; /* only its points, and its elements' corners */
  FILE *stream;
  char *header;
  off_t data_start;
} panta_vtu_piece;

/* False if the file is absent or damaged. Close it in any case. */
bool panta_vtu_open(const char *path, int dim, panta_vtu_piece *piece);
void panta_vtu_close(panta_vtu_piece *piece);

/* The array of that name and size, until the piece is closed; or NULL. */
void *panta_vtu_read(panta_vtu_piece *piece, const char *name, size_t bytes);

#endif
