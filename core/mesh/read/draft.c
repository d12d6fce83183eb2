#include "mesh/read/draft.h"

#include "mesh/capacity.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

const panta_shape_facts PANTA_SHAPE[PANTA_SHAPES] = {
    [PANTA_POINT] = {"points", 0, 1, 1},
    [PANTA_LINE] = {"lines", 1, 2, 1},
    [PANTA_TRIANGLE] = {"triangles", 2, 3, 1},
    [PANTA_QUADRILATERAL] = {"quadrilaterals", 2, 4, 2},
    [PANTA_TETRAHEDRON] = {"tetrahedra", 3, 4, 1},
    [PANTA_PYRAMID] = {"pyramids", 3, 5, 2},
    [PANTA_PRISM] = {"prisms", 3, 6, 3},
    [PANTA_HEXAHEDRON] = {"hexahedra", 3, 8, 6},
};

void *panta_draft_grow(panta_draft *draft, void *items, size_t count, size_t *room, size_t more,
                       size_t size) {
  if (draft->in.failed || (items && count + more <= *room))
    return items;
  const size_t wanted = count + more > 2 * *room ? count + more : 2 * *room;
  void *larger = count + more < INT32_MAX ? panta_pool_array(&draft->pool, wanted, size) : NULL;
  if (!larger) {
    panta_scan_fail(&draft->in, "the mesh is too large to fit in memory; use a coarser one");
    return items;
  }
  if (items)
    memcpy(larger, items, count * size);
  panta_pool_drop(&draft->pool, items);
  *room = wanted;
  return larger;
}

void panta_draft_check_capacity(panta_draft *draft, int dim, double elements) {
  panta_error refusal;
  if (panta_capacity_check("the mesh", dim, elements, &refusal) != PANTA_OK)
    panta_scan_fail(&draft->in, "%s", refusal.message);
}

void panta_draft_add_node(panta_draft *draft, int64_t number, const double position[3]) {
  for (int axis = 0; axis < 3; axis++)
    if (!isfinite(position[axis]))
      panta_scan_fail(&draft->in,
                      "node %" PRId64 " has %c = %g, which is not a finite number; correct it, or "
                      "mesh again",
                      number, "xyz"[axis], position[axis]);
  memcpy(draft->nodes.items[draft->nodes.count++].position, position, 3 * sizeof *position);
}

void panta_draft_add_cell(panta_draft *draft, const panta_draft_cell *cell) {
  draft->cells.items[draft->cells.count++] = *cell;
  if (PANTA_SHAPE[cell->shape].dim > draft->dim)
    draft->dim = PANTA_SHAPE[cell->shape].dim;
}

int panta_draft_group(panta_draft *draft, panta_span name) {
  if (name.length > PANTA_LONGEST_GROUP_NAME)
    panta_scan_fail(&draft->in, "the name \"%.40s...\" is longer than %d bytes; shorten it",
                    name.start, PANTA_LONGEST_GROUP_NAME);
  if (!PANTA_RESERVE(draft, draft->group_names, 1))
    return 0;
  char *text = panta_text_as_utf8(&draft->pool, name.start, name.length);
  for (size_t group = 0; text && group < draft->group_names.count; group++)
    if (strcmp(draft->group_names.items[group], text) == 0) {
      panta_pool_drop(&draft->pool, text);
      return (int)group;
    }
  if (!text || draft->group_names.count == PANTA_MOST_GROUPS) {
    panta_scan_fail(&draft->in, "there is no room for more than %zu boundary groups; merge some",
                    draft->group_names.count);
    return 0;
  }
  draft->group_names.items[draft->group_names.count] = text;
  return (int)draft->group_names.count++;
}
