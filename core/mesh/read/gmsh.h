/* What the parts of the Gmsh reader share. The formats are those of the Gmsh reference manual. */
#ifndef PANTA_MESH_READ_GMSH_H
#define PANTA_MESH_READ_GMSH_H

#include "mesh/read/draft.h"

typedef struct panta_gmsh_entity {
  size_t first_physical, physical_count; /* in `physicals` */
  int32_t partition;                     /* 0 if there is none */
} panta_gmsh_entity;

typedef struct panta_gmsh_name {
  int dim; /* -1 if the file does not say */
  int64_t number;
  panta_span text;
} panta_gmsh_name;

/* A cell's label is its physical group in version 2, and its entity's tag in version 4. */
typedef struct panta_gmsh {
  panta_draft *draft;
  panta_scanner *in;
  int version;    /* 20 to 22, 40 or 41 */
  int size_bytes; /* of a binary count */
  PANTA_LIST(panta_keyed) node_numbers;
  panta_index *node_table; /* for dense numbers: [number - the least], one more than the node */
  PANTA_LIST(panta_gmsh_name) names;
  PANTA_LIST(panta_gmsh_entity) entities;
  PANTA_LIST(panta_keyed) entity_keys;
  PANTA_LIST(int32_t) physicals;
  int64_t volumes, partitions;
  int64_t sole_partition; /* of version 2 elements: 0 if none, -1 if there are several */
} panta_gmsh;

static inline int64_t panta_gmsh_integer(panta_gmsh *file, int bytes, const char *what) {
  return file->in->binary ? panta_scan_binary_integer(file->in, bytes, what)
                          : panta_scan_integer(file->in, what);
}

static inline int64_t panta_gmsh_int(panta_gmsh *file, const char *what) {
  return panta_gmsh_integer(file, 4, what);
}

static inline double panta_gmsh_real(panta_gmsh *file, const char *what) {
  return file->in->binary ? panta_scan_binary_real(file->in, what)
                          : panta_scan_real(file->in, what);
}

static inline int64_t panta_gmsh_count(panta_gmsh *file, int least_bytes, const char *items) {
  return panta_scan_check_count(file->in, panta_gmsh_integer(file, file->size_bytes, "a count"),
                                least_bytes, items);
}

void panta_gmsh_read_nodes(panta_gmsh *file, bool parametric);
void panta_gmsh_read_elements(panta_gmsh *file);
void panta_gmsh_read_names(panta_gmsh *file);
void panta_gmsh_read_entities(panta_gmsh *file, bool partitioned);

/* Once all is read: sets the draft's tags and groups, and refuses a part of a partition. */
void panta_gmsh_assign_groups(panta_gmsh *file);

#endif
