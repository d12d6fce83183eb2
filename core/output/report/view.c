#include "base/log.h"
#include "base/ranks.h"
#include "mesh/geometry.h"
#include "output/report/picture.h"

enum { LEFT = 62, TOP = 8, RIGHT = 22, BOTTOM = 68, MOST_OUTLINES = 4000 };

panta_view panta_view_of(const panta_mesh *mesh) {
  panta_view view = {.normal = 2};
  for (int k = 0; k < mesh->dim; k++) {
    double low = INFINITY, high = -INFINITY;
    for (panta_index point = 0; point < mesh->points; point++) {
      low = panta_min(low, mesh->position[k][point]);
      high = panta_max(high, mesh->position[k][point]);
    }
    double most[] = {-low, high};
    panta_ranks_max(most, 2);
    view.lower[k] = -most[0], view.upper[k] = most[1];
  }
  for (int k = 1; k >= 0; k--)
    if (view.upper[k] - view.lower[k] < 0.9 * (view.upper[view.normal] - view.lower[view.normal]))
      view.normal = k;
  view.across = view.normal == 0 ? 1 : 0;
  view.up = view.normal == 2 ? 1 : 2;
  /* Just off the middle, where a box has a layer of faces. */
  view.level =
      view.lower[view.normal] + 0.50001 * (view.upper[view.normal] - view.lower[view.normal]);
  return view;
}

/* reach[0] is the negated lower corner, and reach[1] the upper one. */
static void enclose_sets(const panta_mesh *mesh, const panta_face_set *sets, int count,
                         double reach[2][3]) {
  for (int n = 0; n < count; n++)
    for (panta_index i = 0; i < sets[n].count; i++) {
      double node[3];
      panta_cell_node(mesh, mesh->boundary_cell[sets[n].faces[i]], node);
      for (int k = 0; k < 3; k++)
        reach[0][k] = fmax(reach[0][k], -node[k]), reach[1][k] = fmax(reach[1][k], node[k]);
    }
}

panta_view panta_view_of_bodies(const panta_case *setup, panta_view whole) {
  const panta_output_plan *plan = &setup->output;
  double reach[2][3] = {{-INFINITY, -INFINITY, -INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};
  enclose_sets(&setup->mesh, plan->forces, plan->force_count, reach);
  enclose_sets(&setup->mesh, plan->moments, plan->moment_count, reach);
  enclose_sets(&setup->mesh, plan->surfaces, plan->surface_count, reach);
  panta_ranks_max(reach[0], 3);
  panta_ranks_max(reach[1], 3);
  const int i = whole.across, j = whole.up;
  const double size = fmax(reach[0][i] + reach[1][i], reach[0][j] + reach[1][j]);
  /* A solid's mesh is itself the body. */
  if (setup->problem.is_solid || !(size > 0 && 8 * size < fmin(whole.upper[i] - whole.lower[i],
                                                               whole.upper[j] - whole.lower[j])))
    return whole;
  panta_view view = whole;
  view.is_close_up = true;
  for (int k = 0; k < setup->mesh.dim; k++) {
    const double middle = (reach[1][k] - reach[0][k]) / 2, half = (k == i ? 2 : 1.25) * size;
    view.lower[k] = k == view.normal ? middle : fmax(whole.lower[k], middle - half);
    view.upper[k] = k == view.normal ? middle : fmin(whole.upper[k], middle + half);
  }
  view.level = view.lower[view.normal] + 1e-5 * size;
  return view;
}

/* One end of an axis; what is round-off beside the other end reads 0. */
static void label_end(FILE *page, double x, double y, const char *anchor, double value,
                      double other) {
  char text[32];
  snprintf(text, sizeof text, "%.4g", fabs(value) > 1e-9 * fabs(other) ? value : 0);
  panta_figure_label(page, x, y, anchor, text);
}

panta_box panta_view_box(const panta_view *view) {
  const int i = view->across, j = view->up;
  const double aspect = (view->upper[i] - view->lower[i]) / (view->upper[j] - view->lower[j]);
  /* To scale, but for a strip so thin that nothing would show. */
  const double width = aspect > 1.5 ? 570 : fmax(40, fmin(346, 420 * aspect));
  const double height = fmax(40, fmin(420, width / aspect));
  return (panta_box){LEFT + (fmax(width, 346) - width) / 2, TOP, width, height};
}

panta_box panta_view_begin_figure(const panta_view *view, const char *title, FILE *page) {
  static const char *const axis_names[] = {"x", "y", "z"};
  const int i = view->across, j = view->up;
  const panta_box box = panta_view_box(view);
  const double width = box.width, height = box.height;
  panta_figure_begin(page, title, 2 * box.x + width - LEFT + RIGHT, TOP + height + BOTTOM);
  label_end(page, box.x, TOP + height + 15, width > 150 ? "start" : "end", view->lower[i],
            view->upper[i]);
  label_end(page, box.x + width, TOP + height + 15, width > 150 ? "end" : "start", view->upper[i],
            view->lower[i]);
  panta_figure_label(page, box.x + width / 2, TOP + height + 15, "middle", axis_names[i]);
  label_end(page, box.x - 5, TOP + height, "end", view->lower[j], view->upper[j]);
  label_end(page, box.x - 5, TOP + 8, "end", view->upper[j], view->lower[j]);
  panta_figure_label(page, box.x - 5, TOP + height / 2 + 4, "end", axis_names[j]);
  return box;
}

typedef struct outline {
  int count;
  double x[4], y[4];
  double p[4]; /* 0 unless a field was given */
} outline;

static void add_corner(outline *shape, double x, double y, double p) {
  shape->x[shape->count] = x, shape->y[shape->count] = y, shape->p[shape->count++] = p;
}

static double between(const double *values, panta_index a, panta_index b, double share) {
  return values[a] + share * (values[b] - values[a]);
}

static void add_crossing(const panta_mesh *mesh, const panta_view *view, const double *p,
                         panta_index a, panta_index b, outline *shape) {
  const double *height = mesh->position[view->normal];
  const double share = (view->level - height[a]) / (height[b] - height[a]);
  add_corner(shape, between(mesh->position[view->across], a, b, share),
             between(mesh->position[view->up], a, b, share),
             p ? between(p, mesh->point_vertex[a], mesh->point_vertex[b], share) : 0);
}

/* The triangle itself, or the polygon in which the plane cuts the tetrahedron. */
static inline void find_outline(const panta_mesh *mesh, const panta_view *view, const double *p,
                                panta_index element, outline *shape) {
  panta_index side[2][PANTA_MAX_CORNERS] = {{0}};
  int count[2] = {0};
  shape->count = 0;
  for (int a = 0; a <= mesh->dim; a++) {
    const panta_index point = mesh->element_point[a][element];
    if (mesh->dim == 2) {
      add_corner(shape, mesh->position[0][point], mesh->position[1][point],
                 p ? p[mesh->point_vertex[point]] : 0);
      continue;
    }
    const int above = mesh->position[view->normal][point] > view->level;
    side[above][count[above]++] = point;
  }
  for (int a = 0; a < count[0]; a++)
    for (int b = 0; b < count[1]; b++)
      add_crossing(mesh, view, p, side[0][a], side[1][a % 2 ? count[1] - 1 - b : b], shape);
}

/* Whether a convex outline, which may run either way round, holds the point. If so, gives the
 * field there, from the triangle 0 1 2 or, beyond the diagonal, from 0 2 3. */
static bool encloses(const outline *shape, double x, double y, double *p) {
  double area[4] = {0}; /* with the side from corner n to the next */
  bool to_left = false, to_right = false;
  for (int n = 0, last = shape->count - 1; n < shape->count; last = n++) {
    area[last] =
        (shape->x[n] - x) * (shape->y[last] - y) - (shape->y[n] - y) * (shape->x[last] - x);
    to_left |= area[last] > 0, to_right |= area[last] < 0;
  }
  if (to_left == to_right)
    return false;
  const double diagonal =
      (shape->x[0] - x) * (shape->y[2] - y) - (shape->y[0] - y) * (shape->x[2] - x);
  const bool is_beyond = shape->count == 4 && (to_left ? diagonal < 0 : diagonal > 0);
  const double first = is_beyond ? area[2] : area[1], third = is_beyond ? area[3] : area[0];
  const double apex = is_beyond ? -diagonal : diagonal, *q = shape->p;
  const double whole = first + third + apex;
  *p = q[0] +
       (whole != 0 ? (third * (q[2] - q[0]) + apex * (q[is_beyond ? 3 : 1] - q[0])) / whole : 0);
  return true;
}

/* A pixel on an edge goes to the element that the mesh's source lists last, on any number of ranks.
 */
static void cover(const panta_mesh *mesh, panta_index element, const outline *shape, int width,
                  int height, panta_pixel *pixels) {
  double left = width, right = -1, top = height, bottom = -1, p = 0;
  for (int n = 0; n < shape->count; n++) {
    left = panta_min(left, shape->x[n]), right = panta_max(right, shape->x[n]);
    top = panta_min(top, shape->y[n]), bottom = panta_max(bottom, shape->y[n]);
  }
  const int first_row = (int)(top + 1 - 1e-9), first_column = (int)(left + 1 - 1e-9);
  for (int row = first_row < 0 ? 0 : first_row; row <= bottom && row < height; row++)
    for (int column = first_column < 0 ? 0 : first_column; column <= right && column < width;
         column++) {
      panta_pixel *pixel = &pixels[row * width + column];
      if (encloses(shape, column, row, &p) &&
          (pixel->element == PANTA_NOWHERE ||
           mesh->element_source[pixel->element] < mesh->element_source[element]))
        *pixel = (panta_pixel){element, p};
    }
}

void panta_view_find_pixels(const panta_view *view, const panta_mesh *mesh,
                            const double *at_vertices, int width, int height, panta_pixel *pixels) {
  const int i = view->across, j = view->up;
  const double x_scale = width / (view->upper[i] - view->lower[i]),
               y_scale = height / (view->upper[j] - view->lower[j]);
  for (int n = 0; n < width * height; n++)
    pixels[n].element = PANTA_NOWHERE;
  for (panta_index element = 0; element < mesh->elements; element++) {
    outline shape;
    find_outline(mesh, view, at_vertices, element, &shape);
    for (int n = 0; n < shape.count; n++) { /* to where pixel centres are whole numbers */
      shape.x[n] = x_scale * (shape.x[n] - view->lower[i]) - 0.5;
      shape.y[n] = y_scale * (view->upper[j] - shape.y[n]) - 0.5;
    }
    if (shape.count >= 3)
      cover(mesh, element, &shape, width, height, pixels);
  }
  for (int n = 0; n < width * height; n++)
    if (pixels[n].element >= mesh->owned.elements)
      pixels[n].element = PANTA_NOWHERE;
}

static bool is_in_view(const panta_view *view, const outline *shape) {
  bool right = false, left = false, above = false, below = false;
  for (int n = 0; n < shape->count; n++) {
    right |= shape->x[n] >= view->lower[view->across];
    left |= shape->x[n] <= view->upper[view->across];
    above |= shape->y[n] >= view->lower[view->up];
    below |= shape->y[n] <= view->upper[view->up];
  }
  return right && left && above && below;
}

/* The owned elements that are in view. */
typedef struct selection {
  panta_index count;
  panta_index *elements;
} selection;

/* Drops the elements that are out of view, and finds the corner nearest to the view's middle.
 * Returns how many stay on all ranks. */
static double survey(const panta_mesh *mesh, const panta_view *view, selection *seen,
                     double nearest[3]) {
  const int i = view->across, j = view->up;
  const double x = (view->lower[i] + view->upper[i]) / 2, y = (view->lower[j] + view->upper[j]) / 2;
  double least = INFINITY;
  panta_index kept = 0;
  for (panta_index n = 0; n < seen->count; n++) {
    outline shape;
    find_outline(mesh, view, NULL, seen->elements[n], &shape);
    if (shape.count == 0 || !is_in_view(view, &shape))
      continue;
    seen->elements[kept++] = seen->elements[n];
    const double distance = fabs(shape.x[0] - x) + fabs(shape.y[0] - y);
    if (distance < least)
      least = distance, nearest[i] = shape.x[0], nearest[j] = shape.y[0];
  }
  double count = seen->count = kept, closeness = -least;
  panta_ranks_sum_and_max(&count, &closeness, 1);
  double finder = closeness == -least ? panta_rank() : 0;
  panta_ranks_max(&finder, 1);
  panta_ranks_broadcast(nearest, 3 * sizeof *nearest, (int)finder);
  return count;
}

/* Shortens the longer side first, so that a strip keeps its width. Returns whether it had to. */
static bool zoom_in(const panta_mesh *mesh, panta_view *view, selection *seen) {
  const int axes[2] = {view->across, view->up};
  double centre[3] = {0};
  int zooms = 0;
  for (double count; (count = survey(mesh, view, seen, centre)) > MOST_OUTLINES && zooms < 20;
       zooms++) {
    const double width = view->upper[axes[0]] - view->lower[axes[0]];
    const double height = view->upper[axes[1]] - view->lower[axes[1]];
    const double area = width * height * 0.4 * MOST_OUTLINES / count;
    const double half = fmax(sqrt(area), area / fmin(width, height)) / 2;
    for (int n = 0; n < 2; n++) {
      const int k = axes[n];
      if (2 * half >= view->upper[k] - view->lower[k])
        continue;
      /* Within the last view, whose selection is all that is left. */
      view->lower[k] = fmax(view->lower[k], fmin(centre[k] - half, view->upper[k] - 2 * half));
      view->upper[k] = view->lower[k] + 2 * half;
    }
  }
  return zooms > 0;
}

static void draw_outlines(const panta_view *view, const char *title, const outline *shapes,
                          size_t count, FILE *page) {
  const panta_box box = panta_view_begin_figure(view, title, page);
  const int i = view->across, j = view->up;
  const double x_scale = box.width / (view->upper[i] - view->lower[i]);
  const double y_scale = box.height / (view->upper[j] - view->lower[j]);
  panta_canvas canvas;
  panta_canvas_begin(&canvas, box);
  for (const outline *shape = shapes; shape < shapes + count; shape++) {
    cairo_new_sub_path(canvas.pen);
    for (int n = 0; n < shape->count; n++)
      cairo_line_to(canvas.pen, round(4 * x_scale * (shape->x[n] - view->lower[i])) / 4,
                    round(4 * y_scale * (view->upper[j] - shape->y[n])) / 4);
    cairo_close_path(canvas.pen);
  }
  cairo_set_line_width(canvas.pen, 0.5);
  cairo_set_source_rgb(canvas.pen, 0.15, 0.25, 0.4);
  cairo_stroke(canvas.pen);
  panta_canvas_end(&canvas, page);
  panta_figure_end(page);
}

static panta_status draw_mesh(const panta_mesh *mesh, panta_view *view, panta_pool *pool,
                              FILE *page, panta_error *error) {
  selection seen = {mesh->owned.elements, PANTA_ARRAY(pool, panta_index, mesh->owned.elements)};
  PANTA_TRY(panta_ranks_check_pool(pool, "a picture", error));
  for (panta_index element = 0; element < seen.count; element++)
    seen.elements[element] = element;
  const char *title = zoom_in(mesh, view, &seen) ? "mesh (a detail)" : "mesh";
  outline *shapes = PANTA_ARRAY(pool, outline, seen.count);
  PANTA_TRY(panta_ranks_check_pool(pool, "a picture", error));
  for (panta_index n = 0; n < seen.count; n++)
    find_outline(mesh, view, NULL, seen.elements[n], &shapes[n]);
  panta_parcels all;
  PANTA_TRY(panta_ranks_gather(shapes, seen.count * sizeof *shapes, pool, &all, error));
  if (page)
    draw_outlines(view, title, (const void *)all.bytes,
                  all.start[panta_rank_count()] / sizeof *shapes, page);
  return PANTA_OK;
}

void panta_mesh_draw(const panta_mesh *mesh, panta_view view, FILE *page) {
  panta_pool pool = {0};
  panta_error error;
  if (draw_mesh(mesh, &view, &pool, page, &error) != PANTA_OK)
    panta_warning("the report has no picture of the mesh: %s", error.message);
  panta_pool_free(&pool);
}
