/* SU2's text format: "KEY= value" lines, each count followed by that many lines of data. Nodes are
 * numbered from 0 in the order of their lines. */
#include "mesh/read/draft.h"

#include <ctype.h>
#include <inttypes.h>
#include <string.h>

typedef struct su2_reader {
  panta_draft *draft;
  panta_scanner *in;
  int dim, group; /* the group of the last MARKER_TAG, or -1 */
  int64_t markers_counted, markers_read;
  bool has_nodes, has_elements;
} su2_reader;

static bool skip_comments(panta_scanner *in) {
  while (panta_scan_more(in) && *in->at == '%')
    panta_scan_line(in);
  return in->at < in->end;
}

static void start_record(panta_scanner *in, int64_t done, int64_t count, const char *items) {
  const bool ended = !skip_comments(in);
  const size_t word = strcspn(in->at, "=\n");
  if (ended || (isalpha((unsigned char)*in->at) && in->at[word] == '='))
    panta_scan_fail(in,
                    "the header counts %" PRId64 " %s, but only %" PRId64 " follow: the count is "
                    "wrong or the file is truncated; copy or export it again",
                    count, items, done);
}

static void require_field(panta_scanner *in, const char *what) {
  if (panta_scan_at_line_end(in))
    panta_scan_fail(in, "the line ends where %s should be; correct it, or export the mesh again",
                    what);
}

static int64_t read_integer(panta_scanner *in, const char *what) {
  require_field(in, what);
  return panta_scan_integer(in, what);
}

static int64_t read_count(su2_reader *reader, const char *items) {
  if (reader->dim == 0)
    panta_scan_fail(reader->in, "NDIME= must come before the %s; move it to the top", items);
  const int64_t count =
      panta_scan_check_count(reader->in, read_integer(reader->in, "a count"), 4, items);
  panta_scan_line(reader->in);
  return count;
}

static void read_nodes(su2_reader *reader) {
  panta_scanner *in = reader->in;
  const int64_t count = read_count(reader, "nodes");
  for (int64_t i = 0; i < count && PANTA_RESERVE(reader->draft, reader->draft->nodes, count - i);
       i++) {
    start_record(in, i, count, "nodes");
    double position[3] = {0};
    for (int axis = 0; axis < reader->dim; axis++) {
      require_field(in, "a coordinate");
      position[axis] = panta_scan_real(in, "a coordinate");
    }
    panta_draft_add_node(reader->draft, i, position);
    panta_scan_line(in);
  }
}

static panta_shape read_shape(panta_scanner *in, int least_dim, int most_dim) {
  static const int vtk_type[PANTA_SHAPES] = {1, 3, 5, 9, 10, 14, 13, 12};
  const int64_t type = read_integer(in, "an element type");
  for (int shape = 0; shape < PANTA_SHAPES; shape++)
    if (vtk_type[shape] == type && PANTA_SHAPE[shape].dim >= least_dim &&
        PANTA_SHAPE[shape].dim <= most_dim)
      return (panta_shape)shape;
  panta_scan_fail(in,
                  "element type %" PRId64 " is not a linear element of dimension %d; check NDIME=, "
                  "or export the mesh again",
                  type, most_dim);
  return PANTA_POINT;
}

static void read_cell(su2_reader *reader, int64_t number, int least_dim, int most_dim) {
  panta_scanner *in = reader->in;
  panta_draft_cell cell = {.origin = {number, in->line}};
  cell.shape = read_shape(in, least_dim, most_dim);
  for (int k = 0; k < PANTA_SHAPE[cell.shape].corners; k++) {
    const int64_t node = read_integer(in, "a node number");
    if (node < 0 || node >= INT32_MAX)
      panta_scan_fail(in, "node %" PRId64 " does not exist; export the mesh again", node);
    cell.corner[k] = (panta_index)node;
  }
  panta_draft_add_cell(reader->draft, &cell);
  panta_scan_line(in);
}

static void read_elements(su2_reader *reader) {
  panta_draft *draft = reader->draft;
  const int64_t count = read_count(reader, "elements");
  if (count == 0)
    panta_scan_fail(reader->in, "NELEM= counts no elements; export the whole mesh again");
  panta_draft_check_capacity(draft, reader->dim, (double)count);
  for (int64_t i = 0; i < count && PANTA_RESERVE(draft, draft->cells, count - i); i++) {
    start_record(reader->in, i, count, "elements");
    read_cell(reader, i, 2, reader->dim);
  }
}

static void read_marker_name(su2_reader *reader) {
  require_field(reader->in, "the marker's name");
  const panta_span name = panta_scan_line(reader->in);
  if (panta_span_is(name, "SEND_RECEIVE"))
    panta_scan_fail(reader->in, "the marker SEND_RECEIVE shows one part of a partition, or a mesh "
                                "with periodic halo cells; use the original, whole mesh");
  reader->group = panta_draft_group(reader->draft, name);
  reader->markers_read++;
}

static void read_marker_faces(su2_reader *reader) {
  panta_draft *draft = reader->draft;
  if (reader->group < 0)
    panta_scan_fail(reader->in, "MARKER_ELEMS= has no MARKER_TAG= before it; add one");
  const int64_t count = read_count(reader, "marker elements");
  for (int64_t i = 0; i < count && PANTA_RESERVE(draft, draft->cells, count - i) &&
                      PANTA_RESERVE(draft, draft->tags, count - i);
       i++) {
    start_record(reader->in, i, count, "marker elements");
    draft->tags.items[draft->tags.count++] =
        (panta_keyed){(uint64_t)reader->group, (panta_index)draft->cells.count};
    read_cell(reader, i, reader->dim - 1, reader->dim - 1);
  }
  reader->group = -1;
}

static void read_dimension(su2_reader *reader) {
  const int64_t dim = read_integer(reader->in, "the dimension");
  if (dim == 2 || dim == 3)
    reader->dim = (int)dim;
  else
    panta_scan_fail(reader->in, "NDIME= is %" PRId64 "; it must be 2 or 3", dim);
  panta_scan_line(reader->in);
}

/* Returns false for a key that says nothing of the mesh, such as those of deformation boxes. */
static bool read_entry(su2_reader *reader, panta_span key) {
  panta_scanner *in = reader->in;
  if ((panta_span_is(key, "NZONE") && read_integer(in, "the number of zones") > 1) ||
      (panta_span_is(key, "NDIME") && reader->dim != 0) ||
      (panta_span_is(key, "NPOIN") && reader->has_nodes) ||
      (panta_span_is(key, "NELEM") && reader->has_elements)) {
    panta_scan_fail(in, "the file has several zones; export the mesh as a single zone");
  } else if (panta_span_is(key, "NDIME")) {
    read_dimension(reader);
  } else if (panta_span_is(key, "NPOIN")) {
    reader->has_nodes = true;
    read_nodes(reader);
  } else if (panta_span_is(key, "NELEM")) {
    reader->has_elements = true;
    read_elements(reader);
  } else if (panta_span_is(key, "NMARK")) {
    reader->markers_counted = read_count(reader, "markers");
  } else if (panta_span_is(key, "MARKER_TAG")) {
    read_marker_name(reader);
  } else if (panta_span_is(key, "MARKER_ELEMS")) {
    read_marker_faces(reader);
  } else {
    return false;
  }
  return true;
}

static void check_node_numbers(panta_draft *draft) {
  for (size_t i = 0; i < draft->cells.count && !draft->in.failed; i++) {
    const panta_draft_cell *cell = &draft->cells.items[i];
    for (int k = 0; k < PANTA_SHAPE[cell->shape].corners; k++)
      if ((size_t)cell->corner[k] >= draft->nodes.count) {
        draft->in.line = cell->origin.line;
        panta_scan_fail(&draft->in,
                        "node %d does not exist: the file has %zu nodes, numbered from 0; export "
                        "the mesh again",
                        cell->corner[k], draft->nodes.count);
      }
  }
}

static void check_whole(const su2_reader *reader) {
  panta_scanner *in = reader->in;
  if (!reader->has_nodes || !reader->has_elements || reader->group >= 0)
    panta_scan_fail(in, "the file ends without %s: it is truncated; copy or export it again",
                    !reader->has_elements ? "NELEM="
                    : !reader->has_nodes  ? "NPOIN="
                                          : "MARKER_ELEMS=");
  if (reader->markers_read != reader->markers_counted)
    panta_scan_fail(in,
                    "NMARK= counts %" PRId64 " markers, but there are %" PRId64 ": the count is "
                    "wrong or the file is truncated; copy or export it again",
                    reader->markers_counted, reader->markers_read);
  if (reader->draft->dim < reader->dim)
    reader->draft->tags.count = reader->draft->group_names.count = 0;
}

void panta_draft_read_su2(panta_draft *draft) {
  panta_scanner *in = &draft->in;
  su2_reader reader = {.draft = draft, .in = in, .group = -1};
  bool in_foreign_entry = true;
  while (skip_comments(in)) {
    const size_t length = strcspn(in->at, "=\n");
    if (in->at[length] == '=' && length < PANTA_LONGEST_GROUP_NAME) {
      const panta_span key = panta_span_trim((panta_span){in->at, (int)length});
      in->at += length + 1;
      in_foreign_entry = !read_entry(&reader, key);
    } else if (!in_foreign_entry) {
      panta_scan_fail(in, "a line of the form KEY= value should be here: the header above counts "
                          "fewer lines than there are, or the file is truncated; export it again");
    }
    if (in_foreign_entry)
      panta_scan_line(in);
  }
  check_whole(&reader);
  check_node_numbers(draft);
}
