/* A mesh as a file has it: cells of any shape and dimension. */
#ifndef PANTA_MESH_READ_DRAFT_H
#define PANTA_MESH_READ_DRAFT_H

#include "mesh/read/scanner.h"
#include "mesh/sort.h"
#include "mesh/source.h"

typedef enum panta_shape {
  PANTA_POINT,
  PANTA_LINE,
  PANTA_TRIANGLE,
  PANTA_QUADRILATERAL,
  PANTA_TETRAHEDRON,
  PANTA_PYRAMID,
  PANTA_PRISM,
  PANTA_HEXAHEDRON,
  PANTA_SHAPES
} panta_shape;

enum { PANTA_MOST_CELL_CORNERS = 8, PANTA_MOST_GROUPS = 10000, PANTA_LONGEST_GROUP_NAME = 500 };

typedef struct panta_shape_facts {
  const char *plural;
  int dim, corners;
  int simplices; /* the most that it is cut into */
} panta_shape_facts;

extern const panta_shape_facts PANTA_SHAPE[PANTA_SHAPES];

typedef struct panta_draft_cell {
  panta_element_origin origin;
  panta_index corner[PANTA_MOST_CELL_CORNERS];
  int32_t label; /* for the reader's own use */
  uint8_t shape;
  bool high_order, repeated;
} panta_draft_cell;

/* An array that grows. */
#define PANTA_LIST(type)                                                                           \
  struct {                                                                                         \
    type *items;                                                                                   \
    size_t count, room;                                                                            \
  }

typedef struct panta_draft_node {
  double position[3];
} panta_draft_node;

typedef struct panta_draft {
  panta_scanner in;
  int dim; /* the highest of any cell */
  PANTA_LIST(panta_draft_node) nodes;
  PANTA_LIST(panta_draft_cell) cells;
  PANTA_LIST(panta_keyed) tags; /* key: a group; index: a cell of dimension dim - 1 */
  PANTA_LIST(const char *) group_names;
  panta_pool pool;
} panta_draft;

/* Makes room for `more` items, which is false if the scanner has failed or memory is short. */
#define PANTA_RESERVE(draft, list, more)                                                           \
  ((list).items = panta_draft_grow(draft, (list).items, (list).count, &(list).room, more,          \
                                   sizeof(*(list).items)),                                         \
   !(draft)->in.failed)

void *panta_draft_grow(panta_draft *draft, void *items, size_t count, size_t *room, size_t more,
                       size_t size);

/* Fails the scanner unless a run on so many elements fits in memory. */
void panta_draft_check_capacity(panta_draft *draft, int dim, double elements);

/* These two need room reserved. */
void panta_draft_add_node(panta_draft *draft, int64_t number, const double position[3]);
void panta_draft_add_cell(panta_draft *draft, const panta_draft_cell *cell);

/* The group with this name, which is added if it is new. */
int panta_draft_group(panta_draft *draft, panta_span name);

/* The readers leave their failures in the scanner. */
void panta_draft_read_gmsh(panta_draft *draft);
void panta_draft_read_su2(panta_draft *draft);

/* Cuts the cells into the source's simplices and tagged faces. */
panta_status panta_draft_cut(const panta_draft *draft, panta_source_mesh *source,
                             panta_error *error);

#endif
