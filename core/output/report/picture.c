#include "output/report/picture.h"

#include "base/ranks.h"
#include "output/sampling/fields.h"

#include <png.h>
#include <stdlib.h>

/* Colour 0 is clear, for pixels outside the mesh. */
enum { COLOURS = 256, BAR_WIDTH = 300 };

typedef struct raster {
  panta_view view;
  int width, height;
  panta_pixel *pixel;
  double *value; /* -INFINITY where this rank has none */
  uint8_t *colour;
} raster;

/* From dark blue through teal to yellow, ever lighter, so that it reads in grey too. */
static void fill_palette(uint8_t palette[COLOURS][4]) {
  static const double stops[][3] = {
      {36, 20, 84}, {44, 84, 150}, {30, 148, 144}, {112, 200, 96}, {250, 234, 70}};
  for (int n = 0; n < COLOURS; n++) {
    const double place = 4.0 * n / COLOURS;
    const int stop = (int)place;
    for (int k = 0; k < 3; k++)
      palette[n][k] =
          (uint8_t)(stops[stop][k] + (place - stop) * (stops[stop + 1][k] - stops[stop][k]));
    palette[n][3] = n == 0 ? 0 : 255;
  }
}

static void put_png(FILE *page, panta_box box, int width, int height, const uint8_t *colours) {
  uint8_t palette[COLOURS][4];
  fill_palette(palette);
  png_image image = {.version = PNG_IMAGE_VERSION,
                     .width = (png_uint_32)width,
                     .height = (png_uint_32)height,
                     .format = PNG_FORMAT_RGBA_COLORMAP,
                     .flags = PNG_IMAGE_FLAG_FAST,
                     .colormap_entries = COLOURS};
  png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(image);
  void *data = malloc(size);
  if (data && png_image_write_to_memory(&image, data, &size, 0, colours, 0, palette))
    panta_figure_image(page, box, "image/png", data, size);
  free(data);
}

static void put_colour_bar(FILE *page, panta_box image, double low, double high) {
  uint8_t colours[COLOURS - 1];
  for (int n = 1; n < COLOURS; n++)
    colours[n - 1] = (uint8_t)n;
  const panta_box bar = {image.x + (image.width - BAR_WIDTH) / 2, image.y + image.height + 28,
                         BAR_WIDTH, 10};
  put_png(page, bar, COLOURS - 1, 1, colours);
  const double size = fmax(fabs(low), fabs(high));
  const int digits = high > low ? (int)fmin(17, 4 + log10(size / (high - low))) : 6;
  char text[32];
  snprintf(text, sizeof text, "%.*g", digits, low);
  panta_figure_label(page, bar.x, bar.y + 24, "start", text);
  snprintf(text, sizeof text, "%.*g", digits, high);
  panta_figure_label(page, bar.x + bar.width, bar.y + 24, "end", text);
}

static void put_picture(const raster *self, const char *title, FILE *page) {
  const int pixels = self->width * self->height;
  panta_ranks_max(self->value, pixels);
  if (!page)
    return;
  double low = INFINITY, high = -INFINITY;
  for (int n = 0; n < pixels; n++)
    if (isfinite(self->value[n]))
      low = panta_min(low, self->value[n]), high = panta_max(high, self->value[n]);
  const double scale = high - low > 1e-300 ? (COLOURS - 2) / (high - low) : 0;
  for (int n = 0; n < pixels; n++)
    self->colour[n] =
        isfinite(self->value[n]) ? (uint8_t)(1.5 + scale * (self->value[n] - low)) : 0;
  const panta_box box = panta_view_begin_figure(&self->view, title, page);
  put_png(page, box, self->width, self->height, self->colour);
  if (low <= high)
    put_colour_bar(page, box, low, high);
  panta_figure_end(page);
}

enum { MAGNITUDE = -1 };

typedef struct picture_kind {
  const char *title;
  panta_output_field field;
  int component;
  bool is_shown;
} picture_kind;

static double element_value(const panta_solution *solution, panta_index element,
                            const picture_kind *kind) {
  if (element == PANTA_NOWHERE)
    return -INFINITY;
  double v[PANTA_WIDEST_FIELD] = {0};
  panta_elements_field(solution, element, 1, kind->field, v);
  return kind->component == MAGNITUDE ? sqrt(v[0] * v[0] + v[1] * v[1] + v[2] * v[2])
                                      : v[kind->component];
}

static void fill_values(raster *self, const panta_solution *solution, const picture_kind *kind) {
  const panta_pixel *pixel = self->pixel;
  for (int n = 0; n < self->width * self->height; n++)
    if (n >= 1 && pixel[n].element == pixel[n - 1].element)
      self->value[n] = self->value[n - 1];
    else if (n >= self->width && pixel[n].element == pixel[n - self->width].element)
      self->value[n] = self->value[n - self->width];
    else
      self->value[n] = element_value(solution, pixel[n].element, kind);
}

static void draw_all(raster *self, const panta_case *setup, const panta_solution *solution,
                     FILE *page) {
  const bool *asked = setup->output.fields, is_flat = setup->mesh.dim == 2;
  const panta_material *material = &setup->problem.material;
  const picture_kind kinds[] = {
      {"density", PANTA_FIELD_RHO, 0, true},
      {"speed", PANTA_FIELD_VELOCITY, MAGNITUDE, true},
      {"temperature", PANTA_FIELD_T, 0, material->ch > 0},
      {"A12", PANTA_FIELD_A, 1, setup->problem.carries_A_and_J},
      {"Mach number", PANTA_FIELD_MACH, 0, asked[PANTA_FIELD_MACH]},
      {"vorticity", PANTA_FIELD_VORTICITY, is_flat ? 2 : MAGNITUDE, asked[PANTA_FIELD_VORTICITY]},
      {"von Mises stress", PANTA_FIELD_VON_MISES, 0, asked[PANTA_FIELD_VON_MISES]},
      {"heat flux", PANTA_FIELD_HEAT_FLUX, MAGNITUDE, asked[PANTA_FIELD_HEAT_FLUX]}};
  panta_view_find_pixels(&self->view, solution, self->width, self->height, self->pixel);
  for (int n = 0; n < self->width * self->height; n++)
    self->value[n] = self->pixel[n].element == PANTA_NOWHERE ? -INFINITY : self->pixel[n].pressure;
  put_picture(self, material->p_ref == 0 ? "pressure" : "pressure, less p_ref", page);
  for (size_t n = 0; n < sizeof kinds / sizeof *kinds; n++)
    if (kinds[n].is_shown) {
      fill_values(self, solution, &kinds[n]);
      put_picture(self, kinds[n].title, page);
    }
  for (int n = 0; n < setup->problem.scalar_count; n++) {
    const picture_kind scalar = {setup->problem.scalars[n].name, PANTA_FIELD_COUNT + n, 0, true};
    fill_values(self, solution, &scalar);
    put_picture(self, scalar.title, page);
  }
}

void panta_fields_draw(const panta_case *setup, const panta_solution *solution,
                       const panta_view *view, FILE *page) {
  raster self = {.view = *view};
  const panta_box box = panta_view_box(&self.view);
  self.width = (int)box.width, self.height = (int)box.height;
  if (page && setup->mesh.dim == 3)
    fprintf(page, "<p>The slice at %c = %.4g.</p>\n", "xyz"[self.view.normal],
            (self.view.lower[self.view.normal] + self.view.upper[self.view.normal]) / 2);
  panta_pool pool = {0};
  const size_t pixels = (size_t)self.width * self.height;
  self.pixel = PANTA_ARRAY(&pool, panta_pixel, pixels);
  self.value = PANTA_ARRAY(&pool, double, pixels);
  self.colour = PANTA_ARRAY(&pool, uint8_t, pixels);
  if (!panta_ranks_any(pool.exhausted) && !pool.exhausted)
    draw_all(&self, setup, solution, page);
  panta_pool_free(&pool);
}
