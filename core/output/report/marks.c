#include "output/report/marks.h"

#include "base/ranks.h"
#include "mesh/geometry.h"
#include "output/report/colours.h"

/* More would hide the picture. */
enum { MOST_LABELS = 12, MOST_PROBES = 200 };

typedef struct spot {
  double x, y;
} spot;

/* From the top left corner of the view's box. */
static spot project(const panta_view *view, const double x[3]) {
  const panta_box box = panta_view_box(view);
  const int i = view->across, j = view->up;
  return (spot){box.width * (x[i] - view->lower[i]) / (view->upper[i] - view->lower[i]),
                box.height * (view->upper[j] - x[j]) / (view->upper[j] - view->lower[j])};
}

/* A line on the picture's edge moves into it. cairo's coordinates end at 2^23. */
static double snap(double x, double size) {
  return fabs(x) < 1 ? 1 : fabs(x - size) < 1 ? size - 1 : round(8 * fmax(-1e6, fmin(x, 1e6))) / 8;
}

/* The face itself, or the segment in which the slice cuts it. */
static void draw_face(const panta_mesh *mesh, const panta_view *view, panta_index face,
                      cairo_t *pen) {
  const panta_index slot = mesh->cell_slot[0][mesh->boundary_cell[face]];
  const panta_simplex simplex = panta_element_simplex(mesh, panta_slot_element(slot));
  const int own = panta_slot_face(slot);
  const panta_box box = panta_view_box(view);
  for (int j = 0; j < mesh->dim; j++) {
    const int next = (j + 1) % mesh->dim;
    const double *a = simplex.corner[j + (j >= own)], *b = simplex.corner[next + (next >= own)];
    const double from = a[view->normal] - view->level, to = b[view->normal] - view->level;
    if (mesh->dim == 3 && (from > 0) == (to > 0))
      continue;
    double x[3];
    for (int k = 0; k < 3; k++)
      x[k] = a[k] + (mesh->dim == 3 ? from / (from - to) * (b[k] - a[k]) : 0);
    const spot at = project(view, x);
    cairo_line_to(pen, snap(at.x, box.width), snap(at.y, box.height));
  }
  cairo_stroke(pen);
}

/* Where two meet, the higher colour wins, on any number of ranks. */
void panta_marks_find(const panta_case *setup, const panta_view *view, double *marks) {
  const panta_box box = panta_view_box(view);
  const int width = (int)box.width, height = (int)box.height;
  cairo_surface_t *image = cairo_image_surface_create(CAIRO_FORMAT_A8, width, height);
  cairo_t *pen = cairo_create(image);
  cairo_set_antialias(pen, CAIRO_ANTIALIAS_NONE);
  cairo_set_operator(pen, CAIRO_OPERATOR_SOURCE);
  cairo_set_line_cap(pen, CAIRO_LINE_CAP_SQUARE);
  cairo_set_line_width(pen, 2);
  for (int colour = 0; colour < PANTA_MARK_COLOURS; colour++)
    for (int b = colour; b < setup->problem.boundary_count; b += PANTA_MARK_COLOURS) {
      const panta_boundary *boundary = &setup->problem.boundaries[b];
      cairo_set_source_rgba(pen, 0, 0, 0, (colour + 1) / 255.0);
      for (panta_index n = 0; n < boundary->count; n++)
        draw_face(&setup->mesh, view, boundary->faces[n], pen);
    }
  cairo_destroy(pen);
  cairo_surface_flush(image);
  const uint8_t *data = cairo_image_surface_get_data(image);
  const int stride = cairo_image_surface_get_stride(image);
  for (int row = 0; row < height; row++)
    for (int column = 0; column < width; column++)
      marks[row * width + column] = data ? data[row * stride + column] : 0;
  cairo_surface_destroy(image);
  panta_ranks_max(marks, width * height);
}

void panta_marks_write_key(const panta_problem *problem, FILE *page) {
  if (problem->boundary_count == 0)
    return;
  fputs("<p class=\"key\">Boundaries:", page);
  for (int b = 0; b < problem->boundary_count; b++) {
    fprintf(page, "<i style=\"color:#%06x\"></i>", panta_mark_colours[b % PANTA_MARK_COLOURS]);
    panta_html_text(page, problem->boundaries[b].name);
    fputs(" (", page);
    panta_html_text(page, problem->boundaries[b].condition.is->plugin.name);
    fputs(")", page);
  }
  fputs("</p>\n", page);
}

/* Labels take turns above and below, and keep inside the box. */
static void put_label(spot at, panta_box box, int turn, const char *name, FILE *page) {
  const bool is_below = at.y < 16 || (turn % 2 && at.y < box.height - 18);
  const bool is_left = at.x > 0.8 * box.width;
  panta_figure_label(page, at.x + (is_left ? -4 : 4), at.y + (is_below ? 15 : -6),
                     is_left ? "end" : "start", name);
}

void panta_marks_put_samplers(const panta_output_plan *plan, const panta_view *view, FILE *page) {
  const panta_box box = panta_view_box(view);
  fprintf(page, "<svg class=\"marks\" x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.1f\">\n",
          box.x, box.y, box.width, box.height);
  for (int n = 0; n < plan->line_count && n < MOST_LABELS; n++) {
    const spot a = project(view, plan->lines[n].from), b = project(view, plan->lines[n].to);
    for (int is_dashed = 0; is_dashed < 2; is_dashed++)
      fprintf(page, "<path d=\"M%.1f %.1fL%.1f %.1f\"%s/>\n", a.x, a.y, b.x, b.y,
              is_dashed ? " class=\"dashed\"" : "");
    put_label((spot){a.x + 0.7 * (b.x - a.x), a.y + 0.7 * (b.y - a.y)}, box, n, plan->lines[n].name,
              page);
  }
  for (int n = 0; n < plan->probe_count && plan->probe_count <= MOST_PROBES; n++) {
    const spot at = project(view, plan->probes[n].position);
    fprintf(page, "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"3\"/>\n", at.x, at.y);
    if (plan->probe_count <= MOST_LABELS)
      put_label(at, box, n, plan->probes[n].name, page);
  }
  fputs("</svg>\n", page);
}
