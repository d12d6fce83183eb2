#include "output/report/picture.h"

#include "base/ranks.h"
#include "output/report/colours.h"
#include "output/report/marks.h"
#include "output/report/slider.h"
#include "output/sampling/fields.h"

static void add(panta_pictures *list, bool is_shown, panta_picture picture) {
  if (is_shown)
    list->of[list->count++] = picture;
}

panta_pictures panta_pictures_of(const panta_case *setup, const panta_progress *progress) {
  const panta_problem *problem = &setup->problem;
  const bool *asked = setup->output.fields, is_flat = setup->mesh.dim == 2;
  const bool is_solid = problem->is_solid || progress->has_implicit_waves;
  const bool is_viscous = setup->mu > 0 && !is_solid;
  panta_pictures list = {0};
  add(&list, panta_yields(problem),
      (panta_picture){"plastic strain", PANTA_FIELD_PLASTIC_STRAIN, 0, false});
  add(&list, is_solid || asked[PANTA_FIELD_VON_MISES],
      (panta_picture){"von Mises stress", PANTA_FIELD_VON_MISES, 0, false});
  add(&list, progress->has_implicit_waves || problem->shows_displacement,
      (panta_picture){"displacement", PANTA_FIELD_DISPLACEMENT, PANTA_MAGNITUDE, false});
  for (int n = 0; n < problem->scalar_count; n++)
    add(&list, true, (panta_picture){problem->scalars[n].name, PANTA_FIELD_COUNT + n, 0, false});
  add(&list, problem->material.ch > 0 || setup->kappa > 0,
      (panta_picture){"temperature", PANTA_FIELD_T, 0, false});
  add(&list, asked[PANTA_FIELD_MACH], (panta_picture){"Mach number", PANTA_FIELD_MACH, 0, false});
  add(&list, is_viscous || asked[PANTA_FIELD_VORTICITY],
      (panta_picture){"vorticity", PANTA_FIELD_VORTICITY, is_flat ? 2 : PANTA_MAGNITUDE, is_flat});
  add(&list, true, (panta_picture){"speed", PANTA_FIELD_VELOCITY, PANTA_MAGNITUDE, false});
  add(&list, true,
      (panta_picture){problem->material.p_ref == 0 ? "pressure" : "pressure, less p_ref",
                      PANTA_FIELD_P, 0, false});
  add(&list, !progress->has_implicit_waves, (panta_picture){"density", PANTA_FIELD_RHO, 0, false});
  add(&list, asked[PANTA_FIELD_A] && !is_viscous && !is_solid,
      (panta_picture){"A12", PANTA_FIELD_A, 1, true});
  add(&list, asked[PANTA_FIELD_HEAT_FLUX],
      (panta_picture){"heat flux", PANTA_FIELD_HEAT_FLUX, PANTA_MAGNITUDE, false});
  return list;
}

typedef struct raster {
  panta_view view;
  const panta_solution *solution;
  int width, height;
  panta_pixel *pixel;
  double *value; /* -INFINITY where this rank has none */
  double *mark;
  double *at_vertices;
} raster;

static double element_value(const panta_solution *solution, panta_index element,
                            const panta_picture *picture) {
  if (element == PANTA_NOWHERE)
    return -INFINITY;
  double v[PANTA_WIDEST_FIELD] = {0};
  panta_elements_field(solution, element, 1, picture->field, v);
  return panta_picture_value(picture, v);
}

static void fill_from_elements(raster *self, const panta_picture *picture) {
  const panta_pixel *pixel = self->pixel;
  for (int n = 0; n < self->width * self->height; n++)
    if (n >= 1 && pixel[n].element == pixel[n - 1].element)
      self->value[n] = self->value[n - 1];
    else if (n >= self->width && pixel[n].element == pixel[n - self->width].element)
      self->value[n] = self->value[n - self->width];
    else
      self->value[n] = element_value(self->solution, pixel[n].element, picture);
}

static void find_pixels(raster *self, const double *at_vertices) {
  panta_view_find_pixels(&self->view, self->solution->mesh, at_vertices, self->width, self->height,
                         self->pixel);
}

static void fill_from_vertices(raster *self, const panta_picture *picture) {
  const panta_solution *solution = self->solution;
  const bool is_displacement = picture->field == PANTA_FIELD_DISPLACEMENT;
  for (panta_index v = 0; is_displacement && v < solution->mesh->vertices; v++) {
    double displacement[3];
    panta_solver_displacement(solution->solver, v, displacement);
    self->at_vertices[v] = panta_picture_value(picture, displacement);
  }
  if (is_displacement)
    find_pixels(self, self->at_vertices);
  for (int n = 0; n < self->width * self->height; n++)
    self->value[n] = self->pixel[n].element == PANTA_NOWHERE ? -INFINITY : self->pixel[n].value;
  if (is_displacement)
    find_pixels(self, solution->p);
}

static void draw_picture(raster *self, const panta_case *setup, const panta_picture *picture,
                         FILE *page) {
  const int pixels = self->width * self->height;
  (panta_is_vertex_field(picture->field) ? fill_from_vertices : fill_from_elements)(self, picture);
  panta_ranks_max(self->value, pixels);
  if (!page)
    return;
  const panta_scale scale = panta_scale_fit(self->value, (size_t)pixels, picture->is_signed);
  const panta_box box =
      panta_view_begin_figure(&self->view, panta_scale_caption(&scale, picture->title).text, page);
  panta_scale_put_image(&scale, self->value, self->mark, box, page);
  panta_marks_put_samplers(&setup->output, &self->view, page);
  panta_scale_put_bar(&scale, box, page);
  panta_figure_end(page);
}

/* Without a folder, only the first picture, and no slider. */
static void draw_view(const panta_outcome *outcome, const panta_solution *solution,
                      const panta_view *view, const panta_folder *folder, FILE *page) {
  const panta_case *setup = outcome->setup;
  const panta_box box = panta_view_box(view);
  const size_t pixels = (size_t)box.width * (size_t)box.height;
  panta_pool pool = {0};
  raster self = {*view,
                 solution,
                 (int)box.width,
                 (int)box.height,
                 PANTA_ARRAY(&pool, panta_pixel, pixels),
                 PANTA_ARRAY(&pool, double, pixels),
                 PANTA_ARRAY(&pool, double, pixels),
                 panta_pool_reserve(&pool, (size_t)setup->mesh.vertices, sizeof(double))};
  if (page && setup->mesh.dim == 3)
    fprintf(page, "<p>The slice at %c = %.4g. Probes and cuts are projected on it.</p>\n",
            "xyz"[view->normal], (view->lower[view->normal] + view->upper[view->normal]) / 2);
  if (!panta_ranks_any(pool.exhausted) && !pool.exhausted) {
    const panta_pictures list = panta_pictures_of(setup, &outcome->progress);
    find_pixels(&self, solution->p);
    panta_marks_find(setup, view, self.mark);
    for (int n = 0; n < (folder ? list.count : 1); n++)
      draw_picture(&self, setup, &list.of[n], page);
    if (folder)
      panta_mesh_draw(solution->mesh, *view, page);
    if (folder && page)
      panta_slider_write(outcome, folder, *view, self.mark, page);
  }
  panta_pool_free(&pool);
}

void panta_fields_draw(const panta_outcome *outcome, const panta_solution *solution,
                       const panta_folder *folder, FILE *page) {
  if (page) {
    fprintf(page, "<h2>Fields at t = %.6g</h2>\n", outcome->progress.time);
    panta_marks_write_key(&outcome->setup->problem, page);
  }
  const panta_view whole = panta_view_of(solution->mesh);
  const panta_view near = panta_view_of_bodies(outcome->setup, whole);
  if (near.is_close_up)
    draw_view(outcome, solution, &whole, NULL, page);
  draw_view(outcome, solution, &near, folder, page);
}
