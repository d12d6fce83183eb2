/* The $Nodes and $Elements sections of a Gmsh file. */
#include "mesh/read/gmsh.h"

#include <inttypes.h>

/* Node numbers go in a table if they fill at least this share of their range. */
enum { TABLE_SPARSENESS = 8, LEAST_NODE_BYTES = 8, LEAST_ELEMENT_BYTES = 4 };

typedef struct element_type {
  uint8_t shape;
  uint16_t nodes; /* 0 for an unknown type; the corners come first */
} element_type;

static const element_type TYPES[] = {
    [15] = {PANTA_POINT, 1},

    [1] = {PANTA_LINE, 2},
    [8] = {PANTA_LINE, 3},
    [26] = {PANTA_LINE, 4},
    [27] = {PANTA_LINE, 5},
    [28] = {PANTA_LINE, 6},

    [2] = {PANTA_TRIANGLE, 3},
    [9] = {PANTA_TRIANGLE, 6},
    [20] = {PANTA_TRIANGLE, 9},
    [21] = {PANTA_TRIANGLE, 10},
    [22] = {PANTA_TRIANGLE, 12},
    [23] = {PANTA_TRIANGLE, 15},
    [24] = {PANTA_TRIANGLE, 15},
    [25] = {PANTA_TRIANGLE, 21},

    [3] = {PANTA_QUADRILATERAL, 4},
    [10] = {PANTA_QUADRILATERAL, 9},
    [16] = {PANTA_QUADRILATERAL, 8},
    [36] = {PANTA_QUADRILATERAL, 16},
    [37] = {PANTA_QUADRILATERAL, 25},
    [38] = {PANTA_QUADRILATERAL, 36},
    [39] = {PANTA_QUADRILATERAL, 12},
    [40] = {PANTA_QUADRILATERAL, 16},
    [41] = {PANTA_QUADRILATERAL, 20},

    [4] = {PANTA_TETRAHEDRON, 4},
    [11] = {PANTA_TETRAHEDRON, 10},
    [29] = {PANTA_TETRAHEDRON, 20},
    [30] = {PANTA_TETRAHEDRON, 35},
    [31] = {PANTA_TETRAHEDRON, 56},
    [32] = {PANTA_TETRAHEDRON, 22},
    [33] = {PANTA_TETRAHEDRON, 28},
    [137] = {PANTA_TETRAHEDRON, 16},

    [7] = {PANTA_PYRAMID, 5},
    [14] = {PANTA_PYRAMID, 14},
    [19] = {PANTA_PYRAMID, 13},
    [118] = {PANTA_PYRAMID, 30},
    [119] = {PANTA_PYRAMID, 55},
    [125] = {PANTA_PYRAMID, 21},
    [126] = {PANTA_PYRAMID, 29},

    [6] = {PANTA_PRISM, 6},
    [13] = {PANTA_PRISM, 18},
    [18] = {PANTA_PRISM, 15},
    [90] = {PANTA_PRISM, 40},
    [91] = {PANTA_PRISM, 75},
    [111] = {PANTA_PRISM, 24},
    [112] = {PANTA_PRISM, 33},

    [5] = {PANTA_HEXAHEDRON, 8},
    [12] = {PANTA_HEXAHEDRON, 27},
    [17] = {PANTA_HEXAHEDRON, 20},
    [92] = {PANTA_HEXAHEDRON, 64},
    [93] = {PANTA_HEXAHEDRON, 125},
    [99] = {PANTA_HEXAHEDRON, 32},
    [100] = {PANTA_HEXAHEDRON, 44},
};

/* The header of a run of nodes or elements in version 4. */
typedef struct block {
  int64_t dim, entity, kind, count; /* kind: whether nodes are parametric; the elements' type */
} block;

static int64_t read_number(panta_gmsh *file, const char *what) {
  return panta_gmsh_integer(file, file->version == 41 ? file->size_bytes : 4, what);
}

/* Returns the number of items in the section. Version 2 has no blocks, and a count in text. */
static int64_t read_totals(panta_gmsh *file, int least_bytes, const char *items, int64_t *blocks) {
  if (file->version < 40) {
    const int64_t count = panta_scan_check_count(file->in, panta_scan_integer(file->in, "a count"),
                                                 least_bytes, items);
    panta_scan_line(file->in);
    return count;
  }
  *blocks = panta_gmsh_count(file, 8, "blocks");
  const int64_t count = panta_gmsh_count(file, least_bytes, items);
  for (int k = 0; k < 2 && file->version == 41; k++)
    read_number(file, "the least and greatest number");
  return count;
}

static void refuse_total(panta_gmsh *file, const char *comparison, const char *items) {
  panta_scan_fail(file->in,
                  "the blocks hold %s %s than the section's header counts; export the mesh again",
                  comparison, items);
}

static block read_block(panta_gmsh *file, int64_t *left, const char *items) {
  const int64_t first = panta_gmsh_int(file, "a block's header");
  const int64_t second = panta_gmsh_int(file, "a block's header");
  block header = {.dim = file->version == 41 ? first : second,
                  .entity = file->version == 41 ? second : first};
  header.kind = panta_gmsh_int(file, "a block's header");
  header.count = panta_gmsh_count(file, 1, items);
  if (header.count > *left)
    refuse_total(file, "more", items);
  *left -= header.count;
  return header;
}

static void end_record(panta_gmsh *file, int64_t line, const char *item) {
  panta_scanner *in = file->in;
  if (in->binary || in->failed || (in->line == line && panta_scan_at_line_end(in)))
    return;
  const bool is_short = in->line != line;
  in->line = line;
  panta_scan_fail(in,
                  "the line has too %s numbers for %s, or a header's count is wrong; correct it, "
                  "or export the mesh again",
                  is_short ? "few" : "many", item);
}

static int64_t start_record(panta_gmsh *file) {
  if (file->in->binary)
    return 0;
  panta_scan_more(file->in);
  return file->in->line;
}

static void read_node_number(panta_gmsh *file) {
  const uint64_t number = (uint64_t)read_number(file, "a node number");
  file->node_numbers.items[file->node_numbers.count] =
      (panta_keyed){number, (panta_index)file->node_numbers.count};
  file->node_numbers.count++;
}

static void read_position(panta_gmsh *file) {
  double position[3];
  for (int axis = 0; axis < 3; axis++)
    position[axis] = panta_gmsh_real(file, "a coordinate");
  panta_draft_add_node(file->draft, (int64_t)file->node_numbers.items[file->draft->nodes.count].key,
                       position);
}

static void skip_parameters(panta_gmsh *file, int64_t count) {
  for (int k = 0; k < count && k < 3; k++)
    panta_gmsh_real(file, "a parametric coordinate");
}

static void read_nodes_2(panta_gmsh *file, int64_t count, bool parametric) {
  for (int64_t i = 0; i < count && !file->in->failed; i++) {
    const int64_t line = start_record(file);
    read_node_number(file);
    read_position(file);
    if (parametric) {
      const int64_t dim = panta_gmsh_int(file, "an entity's dimension");
      panta_gmsh_int(file, "an entity's tag");
      skip_parameters(file, dim < 3 ? dim : 0);
    }
    end_record(file, line, "a node");
  }
}

static void read_node_block(panta_gmsh *file, block header) {
  for (int64_t i = 0; file->version == 41 && i < header.count && !file->in->failed; i++)
    read_node_number(file);
  for (int64_t i = 0; i < header.count && !file->in->failed; i++) {
    const int64_t line = start_record(file);
    if (file->version == 40)
      read_node_number(file);
    read_position(file);
    skip_parameters(file, header.kind ? header.dim : 0);
    end_record(file, line, "a node");
  }
}

static bool same_position(const panta_draft *draft, panta_index a, panta_index b) {
  const double *p = draft->nodes.items[a].position, *q = draft->nodes.items[b].position;
  return p[0] == q[0] && p[1] == q[1] && p[2] == q[2];
}

static void index_nodes(panta_gmsh *file) {
  const size_t count = file->node_numbers.count;
  panta_keyed *numbers = file->node_numbers.items;
  panta_pool_drop(&file->draft->pool, file->node_table);
  file->node_table = NULL;
  file->in->failed = file->in->failed || panta_sort_keyed(numbers, count, file->in->error);
  if (file->in->failed || count == 0)
    return;
  for (size_t i = 1; i < count; i++)
    if (numbers[i].key == numbers[i - 1].key &&
        !same_position(file->draft, numbers[i].index, numbers[i - 1].index))
      panta_scan_fail(file->in,
                      "the section that ends here defines node %" PRId64 " twice, at different "
                      "places; renumber the nodes and export the mesh again",
                      (int64_t)numbers[i].key);
  const uint64_t range = numbers[count - 1].key - numbers[0].key;
  if (range / TABLE_SPARSENESS < count)
    file->node_table = PANTA_ARRAY(&file->draft->pool, panta_index, range + 1);
  for (size_t i = count; file->node_table && i-- > 0;)
    file->node_table[numbers[i].key - numbers[0].key] = numbers[i].index + 1;
}

void panta_gmsh_read_nodes(panta_gmsh *file, bool parametric) {
  panta_draft *draft = file->draft;
  int64_t blocks = 0, left = read_totals(file, LEAST_NODE_BYTES, "nodes", &blocks);
  if (!PANTA_RESERVE(draft, draft->nodes, left) || !PANTA_RESERVE(draft, file->node_numbers, left))
    return;
  if (file->version < 40)
    read_nodes_2(file, left, parametric);
  for (int64_t i = 0; i < blocks && !file->in->failed; i++)
    read_node_block(file, read_block(file, &left, "nodes"));
  if (file->version >= 40 && left > 0)
    refuse_total(file, "fewer", "nodes");
  index_nodes(file);
}

/* Returns -1 if there is no such node. */
static panta_index find_node(const panta_gmsh *file, uint64_t number) {
  const panta_keyed *numbers = file->node_numbers.items;
  const size_t count = file->node_numbers.count;
  if (count == 0 || number < numbers[0].key || number > numbers[count - 1].key)
    return -1;
  if (file->node_table)
    return file->node_table[number - numbers[0].key] - 1;
  const size_t found = panta_search_keyed(numbers, count, number);
  return numbers[found].key == number ? numbers[found].index : -1;
}

static element_type find_type(panta_gmsh *file, int64_t type) {
  if (type > 0 && type < (int64_t)(sizeof TYPES / sizeof *TYPES) && TYPES[type].nodes > 0)
    return TYPES[type];
  panta_scan_fail(file->in,
                  "element type %" PRId64 " is not read; export the mesh with elements of order 1",
                  type);
  return (element_type){0};
}

static void read_element_nodes(panta_gmsh *file, element_type type, panta_draft_cell *cell) {
  const int corners = PANTA_SHAPE[type.shape].corners;
  cell->shape = type.shape;
  cell->high_order = type.nodes > corners;
  int64_t numbers[PANTA_MOST_CELL_CORNERS] = {0};
  for (int k = 0; k < type.nodes; k++) {
    const int64_t number = read_number(file, "a node number");
    if (k < corners)
      numbers[k] = number;
  }
  end_record(file, cell->origin.line, "an element of its type");
  for (int k = 0; k < corners; k++) {
    cell->corner[k] = find_node(file, (uint64_t)numbers[k]);
    if (cell->corner[k] < 0)
      panta_scan_fail(file->in,
                      "element %" PRId64 " uses node %" PRId64 ", which does not exist in $Nodes; "
                      "export the mesh again",
                      cell->origin.number, numbers[k]);
  }
  panta_draft_add_cell(file->draft, cell);
}

/* The tags are the physical group, the entity, the number of partitions and the first of those. */
static void read_tags(panta_gmsh *file, int64_t count, panta_draft_cell *cell) {
  panta_scan_check_count(file->in, count, 2, "tags");
  for (int64_t k = 0; k < count && !file->in->failed; k++) {
    const int64_t tag = panta_gmsh_int(file, "an element's tag");
    if (k == 0)
      cell->label = (int32_t)tag;
    if (k == 3 && tag > 0)
      file->sole_partition = file->sole_partition == 0 || file->sole_partition == tag ? tag : -1;
  }
}

static void read_elements_2(panta_gmsh *file, int64_t count) {
  int64_t type = 0, run = 0, tags = 0;
  for (int64_t i = 0; i < count && !file->in->failed; i++) {
    while (file->in->binary && run == 0 && !file->in->failed) {
      type = panta_gmsh_int(file, "an element type");
      run = panta_gmsh_int(file, "a count");
      tags = panta_gmsh_int(file, "the number of tags");
      if (run < 0 || run > count - i)
        refuse_total(file, "more", "elements");
    }
    run--;
    panta_draft_cell cell = {.origin.line = start_record(file)};
    cell.origin.number = panta_gmsh_int(file, "an element number");
    if (!file->in->binary) {
      type = panta_gmsh_int(file, "an element type");
      tags = panta_gmsh_int(file, "the number of tags");
    }
    const element_type known = find_type(file, type);
    read_tags(file, tags, &cell);
    read_element_nodes(file, known, &cell);
  }
}

static void read_element_block(panta_gmsh *file, block header) {
  const element_type type = find_type(file, header.kind);
  for (int64_t i = 0; i < header.count && !file->in->failed; i++) {
    panta_draft_cell cell = {.origin.line = start_record(file), .label = (int32_t)header.entity};
    cell.origin.number = read_number(file, "an element number");
    read_element_nodes(file, type, &cell);
  }
}

void panta_gmsh_read_elements(panta_gmsh *file) {
  int64_t blocks = 0, left = read_totals(file, LEAST_ELEMENT_BYTES, "elements", &blocks);
  panta_draft_check_capacity(file->draft, 0, (double)left);
  if (!PANTA_RESERVE(file->draft, file->draft->cells, left))
    return;
  if (file->version < 40)
    read_elements_2(file, left);
  for (int64_t i = 0; i < blocks && !file->in->failed; i++)
    read_element_block(file, read_block(file, &left, "elements"));
  if (file->version >= 40 && left > 0)
    refuse_total(file, "fewer", "elements");
}
