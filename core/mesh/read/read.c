/* From a mesh file of any format to a source mesh. */
#include "base/log.h"
#include "mesh/capacity.h"
#include "mesh/read/draft.h"

#include <float.h>
#include <math.h>
#include <string.h>
#include <sys/stat.h>

enum { HEAD_BYTES = 1 << 16 };

/* A surface is flat if z varies by less than this share of its width. */
#define FLATNESS 1e-8

static const char *find_in_head(panta_text text, const char *word) {
  return memmem(text.data, text.size < HEAD_BYTES ? text.size : HEAD_BYTES, word, strlen(word));
}

static bool is_binary_gmsh(panta_text text) {
  const char *at = find_in_head(text, "$MeshFormat");
  for (int word = 0; at && word < 2; word++) {
    at += strcspn(at, " \t\r\n");
    at += strspn(at, " \t\r\n");
  }
  return at && *at == '1';
}

static panta_status refuse_format(const char *path, panta_text text, panta_error *error) {
  const char *extension = strrchr(path, '.');
  const char *cause = "is neither a Gmsh mesh (no $MeshFormat) nor an SU2 mesh (no NDIME=)";
  if (text.size == 0)
    cause = "is empty";
  else if (find_in_head(text, "$NOD"))
    cause = "has version 1 of Gmsh's format";
  else if (find_in_head(text, "git-lfs"))
    return PANTA_FAIL(error, PANTA_BAD_INPUT,
                      "%s is a Git LFS pointer, not the mesh; run git lfs pull", path);
  else if (extension && strcmp(extension, ".geo") == 0)
    return PANTA_FAIL(error, PANTA_BAD_INPUT,
                      "%s is a geometry, not a mesh; mesh it with gmsh -2 or gmsh -3", path);
  return PANTA_FAIL(error, PANTA_BAD_INPUT, "%s %s; export the mesh as Gmsh 4.1 or 2.2, or as SU2",
                    path, cause);
}

static panta_status read_draft(const char *path, panta_text text, panta_pool *text_pool,
                               panta_draft *draft, panta_error *error) {
  if (!is_binary_gmsh(text) && panta_text_decode(path, text_pool, &text, error) != PANTA_OK) {
    const panta_error cause = *error;
    return PANTA_FAIL(error, PANTA_BAD_INPUT, "%s (a mesh must be a Gmsh or SU2 file)",
                      cause.message);
  }
  draft->in = (panta_scanner){.path = path,
                              .start = text.data,
                              .at = text.data,
                              .end = text.data + text.size,
                              .line = 1,
                              .error = error};
  if (find_in_head(text, "$MeshFormat"))
    panta_draft_read_gmsh(draft);
  else if (find_in_head(text, "NDIME"))
    panta_draft_read_su2(draft);
  else
    return refuse_format(path, text, error);
  return draft->in.failed ? PANTA_BAD_INPUT : PANTA_OK;
}

static panta_status check_flat(const panta_draft *draft, panta_error *error) {
  double lower[3] = {INFINITY, INFINITY, INFINITY}, upper[3] = {-INFINITY, -INFINITY, -INFINITY};
  for (size_t i = 0; i < draft->cells.count; i++) {
    const panta_draft_cell *cell = &draft->cells.items[i];
    for (int k = 0; PANTA_SHAPE[cell->shape].dim == 2 && k < PANTA_SHAPE[cell->shape].corners; k++)
      for (int axis = 0; axis < 3; axis++) {
        const double x = draft->nodes.items[cell->corner[k]].position[axis];
        lower[axis] = x < lower[axis] ? x : lower[axis];
        upper[axis] = x > upper[axis] ? x : upper[axis];
      }
  }
  const double tolerance = FLATNESS * fmax(upper[0] - lower[0], upper[1] - lower[1]);
  if (upper[2] - lower[2] <= tolerance + 8 * DBL_EPSILON * fabs(upper[2]))
    return PANTA_OK;
  for (int axis = 0; axis < 2; axis++)
    PANTA_REQUIRE(upper[axis] - lower[axis] > tolerance, error, PANTA_BAD_INPUT,
                  "%s is a surface in the plane %c = %g, but a 2D mesh must be flat in z; rotate "
                  "it into the x-y plane",
                  draft->in.path, "xyz"[axis], lower[axis]);
  return PANTA_FAIL(error, PANTA_BAD_INPUT,
                    "%s is a surface that is not flat in z (z runs from %g to %g), and has no "
                    "volume elements. A 2D mesh must lie in a plane of constant z. If this is the "
                    "boundary of a 3D mesh, add a Physical Volume and mesh with gmsh -3",
                    draft->in.path, lower[2], upper[2]);
}

static bool has_corners_of(const panta_draft_cell *cell, const panta_draft_cell *other) {
  const int corners = PANTA_SHAPE[cell->shape].corners;
  for (int k = 0; k < corners; k++) {
    int found = 0;
    while (found < corners && cell->corner[found] != other->corner[k])
      found++;
    if (found == corners)
      return false;
  }
  return true;
}

/* The same for any order of the corners. */
static uint64_t hash_corners(const panta_draft_cell *cell) {
  uint64_t sum = 0;
  for (int k = 0; k < PANTA_SHAPE[cell->shape].corners; k++) {
    const uint64_t spread = ((uint64_t)cell->corner[k] + 1) * UINT64_C(0x9E3779B97F4A7C15);
    sum += (spread ^ spread >> 32) * spread;
  }
  return sum >> 31;
}

/* Gmsh 2.2 lists a cell once for each of its groups. */
static panta_status mark_repeated_cells(panta_draft *draft, panta_error *error) {
  panta_draft_cell *cells = draft->cells.items;
  panta_keyed *order = PANTA_ARRAY(&draft->pool, panta_keyed, draft->cells.count);
  PANTA_TRY(panta_pool_check(&draft->pool, draft->in.path, error));
  size_t count = 0;
  for (size_t i = 0; i < draft->cells.count; i++)
    if (PANTA_SHAPE[cells[i].shape].dim == draft->dim)
      order[count++] = (panta_keyed){hash_corners(&cells[i]), (panta_index)i};
  PANTA_TRY(panta_sort_keyed(order, count, error));

  for (size_t i = 1; i < count; i++) {
    panta_draft_cell *cell = &cells[order[i].index];
    for (size_t j = i; j-- > 0 && order[j].key == order[i].key && !cell->repeated;) {
      const panta_draft_cell *earlier = &cells[order[j].index];
      cell->repeated = cell->shape == earlier->shape && has_corners_of(cell, earlier) &&
                       has_corners_of(earlier, cell);
    }
  }
  panta_pool_drop(&draft->pool, order);
  return PANTA_OK;
}

static void report_conversions(const panta_draft *draft) {
  size_t of_shape[PANTA_SHAPES] = {0}, high_order = 0;
  for (size_t i = 0; i < draft->cells.count; i++) {
    const panta_draft_cell *cell = &draft->cells.items[i];
    if (PANTA_SHAPE[cell->shape].dim == draft->dim && !cell->repeated) {
      of_shape[cell->shape]++;
      high_order += cell->high_order;
    }
  }
  if (high_order > 0)
    panta_notice("%s: %zu second-order (or higher) elements are read by their corners",
                 draft->in.path, high_order);
  for (int shape = 0; shape < PANTA_SHAPES; shape++)
    if (of_shape[shape] > 0 && PANTA_SHAPE[shape].simplices > 1)
      panta_notice("%s: %zu %s are cut into %d %s each", draft->in.path, of_shape[shape],
                   PANTA_SHAPE[shape].plural, PANTA_SHAPE[shape].simplices,
                   draft->dim == 2 ? "triangles" : "tetrahedra");
}

static panta_status copy_nodes_and_names(const panta_draft *draft, panta_source_mesh *source,
                                         panta_error *error) {
  source->dim = draft->dim;
  source->points = (panta_index)draft->nodes.count;
  source->group_count = (int)draft->group_names.count;
  source->position = panta_pool_array(&source->pool, source->points, sizeof *source->position);
  source->group_names = PANTA_ARRAY(&source->pool, const char *, source->group_count);
  PANTA_TRY(panta_pool_check(&source->pool, source->name, error));
  for (panta_index point = 0; point < source->points; point++)
    for (int axis = 0; axis < source->dim; axis++)
      source->position[point][axis] = draft->nodes.items[point].position[axis];
  for (int group = 0; group < source->group_count; group++)
    source->group_names[group] =
        panta_pool_format(&source->pool, "%s", draft->group_names.items[group]);
  return panta_pool_check(&source->pool, source->name, error);
}

static panta_status finish_draft(panta_draft *draft, panta_source_mesh *source,
                                 panta_error *error) {
  PANTA_REQUIRE(draft->dim >= 2, error, PANTA_BAD_INPUT,
                "%s has no 2D or 3D elements%s. Gmsh saves only the elements of physical groups, "
                "if there are any: add a Physical Surface or Physical Volume for the domain, and "
                "mesh with gmsh -2 or gmsh -3",
                source->name, draft->dim == 1 ? ", only boundary lines" : "");
  if (draft->dim == 2)
    PANTA_TRY(check_flat(draft, error));
  PANTA_TRY(mark_repeated_cells(draft, error));
  PANTA_TRY(copy_nodes_and_names(draft, source, error));
  PANTA_TRY(panta_draft_cut(draft, source, error));
  report_conversions(draft);
  return PANTA_OK;
}

panta_status panta_source_parse(const char *path, panta_text bytes, panta_pool *bytes_pool,
                                panta_source_mesh *source, panta_error *error) {
  *source = (panta_source_mesh){.name = path};
  panta_draft draft = {0};
  panta_status status = read_draft(path, bytes, bytes_pool, &draft, error);
  panta_pool_free(bytes_pool);
  if (status == PANTA_OK)
    status = finish_draft(&draft, source, error);
  panta_pool_free(&draft.pool);
  return status;
}

panta_status panta_source_read_file(const char *path, panta_source_mesh *source,
                                    panta_error *error) {
  *source = (panta_source_mesh){0};
  struct stat facts;
  const double bytes = stat(path, &facts) == 0 ? (double)facts.st_size : 0;
  const double limit = panta_memory_limit();
  PANTA_REQUIRE(bytes <= limit / 4, error, PANTA_BAD_INPUT,
                "%s is too large: a file of %.3g GB cannot be read and run in the %.3g GB of "
                "memory here; use a coarser mesh",
                path, 1e-9 * bytes, 1e-9 * limit);
  panta_pool pool = {0};
  panta_text text;
  panta_status status = panta_text_read_bytes(path, &pool, &text, error);
  if (status == PANTA_OK)
    status = panta_source_parse(path, text, &pool, source, error);
  panta_pool_free(&pool);
  return status;
}
