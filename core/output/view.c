#include "mesh/geometry.h"
#include "output/picture.h"

enum { LEFT = 62, TOP = 8, RIGHT = 22, BOTTOM = 68, MOST_OUTLINES = 4000 };

panta_view panta_view_of(const panta_mesh *mesh) {
  panta_view view = {.normal = 2};
  for (int k = 0; k < mesh->dim; k++) {
    view.lower[k] = INFINITY, view.upper[k] = -INFINITY;
    for (panta_index point = 0; point < mesh->points; point++) {
      view.lower[k] = panta_min(view.lower[k], mesh->position[k][point]);
      view.upper[k] = panta_max(view.upper[k], mesh->position[k][point]);
    }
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
} outline;

static void add_crossing(const panta_view *view, const double *a, const double *b, outline *shape) {
  const double share = (view->level - a[view->normal]) / (b[view->normal] - a[view->normal]);
  shape->x[shape->count] = a[view->across] + share * (b[view->across] - a[view->across]);
  shape->y[shape->count++] = a[view->up] + share * (b[view->up] - a[view->up]);
}

/* The triangle itself, or the polygon in which the plane cuts the tetrahedron. */
static outline outline_of(const panta_mesh *mesh, const panta_view *view, panta_index element) {
  outline shape = {0};
  double side[2][PANTA_MAX_CORNERS][3];
  int count[2] = {0};
  for (int a = 0; a <= mesh->dim; a++) {
    const panta_index point = mesh->element_point[a][element];
    if (mesh->dim == 2) {
      shape.x[a] = mesh->position[0][point], shape.y[shape.count++] = mesh->position[1][point];
      continue;
    }
    const int above = mesh->position[view->normal][point] > view->level;
    panta_point_position(mesh, point, side[above][count[above]++]);
  }
  for (int a = 0; a < count[0]; a++)
    for (int b = 0; b < count[1]; b++)
      add_crossing(view, side[0][a], side[1][a % 2 ? count[1] - 1 - b : b], &shape);
  return shape;
}

/* For a convex outline that runs either way round. */
static bool encloses(const outline *shape, double x, double y) {
  bool to_left = false, to_right = false;
  for (int n = 0, last = shape->count - 1; n < shape->count; last = n++) {
    const double side =
        (shape->x[n] - x) * (shape->y[last] - y) - (shape->y[n] - y) * (shape->x[last] - x);
    to_left |= side > 0, to_right |= side < 0;
  }
  return to_left != to_right;
}

void panta_view_find_elements(const panta_view *view, const panta_mesh *mesh, int width, int height,
                              panta_index *elements) {
  const int i = view->across, j = view->up;
  for (int n = 0; n < width * height; n++)
    elements[n] = PANTA_NOWHERE;
  for (panta_index element = 0; element < mesh->elements; element++) {
    outline shape = outline_of(mesh, view, element);
    double left = width, right = 0, top = height, bottom = 0;
    for (int n = 0; n < shape.count; n++) { /* to where pixel centres are whole numbers */
      shape.x[n] = width * (shape.x[n] - view->lower[i]) / (view->upper[i] - view->lower[i]) - 0.5;
      shape.y[n] = height * (view->upper[j] - shape.y[n]) / (view->upper[j] - view->lower[j]) - 0.5;
      left = panta_min(left, shape.x[n]), right = panta_max(right, shape.x[n]);
      top = panta_min(top, shape.y[n]), bottom = panta_max(bottom, shape.y[n]);
    }
    for (int row = (int)panta_max(top, 0); row <= bottom && row < height; row++)
      for (int column = (int)panta_max(left, 0); column <= right && column < width; column++)
        if (encloses(&shape, column, row))
          elements[row * width + column] = element;
  }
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

/* Counts the outlines in view, and finds the corner nearest to the view's middle. */
static int survey(const panta_mesh *mesh, const panta_view *view, double nearest[3]) {
  const int i = view->across, j = view->up;
  const double x = (view->lower[i] + view->upper[i]) / 2, y = (view->lower[j] + view->upper[j]) / 2;
  double least = INFINITY;
  int count = 0;
  for (panta_index element = 0; element < mesh->elements; element++) {
    const outline shape = outline_of(mesh, view, element);
    if (!is_in_view(view, &shape))
      continue;
    count++;
    const double distance = fabs(shape.x[0] - x) + fabs(shape.y[0] - y);
    if (distance < least)
      least = distance, nearest[i] = shape.x[0], nearest[j] = shape.y[0];
  }
  return count;
}

/* Shortens the longer side first, so that a strip keeps its width. Returns whether it had to. */
static bool zoom_in(const panta_mesh *mesh, panta_view *view) {
  const int axes[2] = {view->across, view->up};
  double centre[3] = {0};
  int zooms = 0;
  for (int count; zooms < 20 && (count = survey(mesh, view, centre)) > MOST_OUTLINES; zooms++) {
    const double width = view->upper[axes[0]] - view->lower[axes[0]];
    const double height = view->upper[axes[1]] - view->lower[axes[1]];
    const double area = width * height * 0.4 * MOST_OUTLINES / count;
    const double half = fmax(sqrt(area), area / fmin(width, height)) / 2;
    for (int n = 0; n < 2; n++) {
      const int k = axes[n];
      if (2 * half < view->upper[k] - view->lower[k])
        view->lower[k] = centre[k] - half, view->upper[k] = centre[k] + half;
    }
  }
  return zooms > 0;
}

void panta_mesh_draw(const panta_mesh *mesh, FILE *page) {
  panta_view view = panta_view_of(mesh);
  const char *title = zoom_in(mesh, &view) ? "mesh (a detail)" : "mesh";
  const panta_box box = panta_view_begin_figure(&view, title, page);
  const int i = view.across, j = view.up;
  const double x_scale = box.width / (view.upper[i] - view.lower[i]);
  const double y_scale = box.height / (view.upper[j] - view.lower[j]);
  panta_canvas canvas;
  panta_canvas_begin(&canvas, box);
  for (panta_index element = 0; element < mesh->elements; element++) {
    const outline shape = outline_of(mesh, &view, element);
    if (!is_in_view(&view, &shape))
      continue;
    cairo_new_sub_path(canvas.pen);
    for (int n = 0; n < shape.count; n++)
      cairo_line_to(canvas.pen, round(4 * x_scale * (shape.x[n] - view.lower[i])) / 4,
                    round(4 * y_scale * (view.upper[j] - shape.y[n])) / 4);
    cairo_close_path(canvas.pen);
  }
  cairo_set_line_width(canvas.pen, 0.5);
  cairo_set_source_rgb(canvas.pen, 0.15, 0.25, 0.4);
  cairo_stroke(canvas.pen);
  panta_canvas_end(&canvas, page);
  panta_figure_end(page);
}
