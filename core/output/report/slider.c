#include "output/report/slider.h"

#include "output/files/frames.h"
#include "output/files/vtu_reader.h"
#include "output/report/colours.h"
#include "output/report/marks.h"

/* These bound the page's size, and the time to make it. */
enum { FEWEST_FRAMES = 3, MOST_FRAMES = 25, MOST_PICTURES = 3, MOST_ELEMENTS_READ = 20000000 };

typedef struct slider {
  const panta_case *setup;
  const panta_folder *folder;
  panta_view view;
  int count, frames[MOST_FRAMES];
  panta_box box;
  size_t pixel_count;
  panta_pixel *pixels;
  double *values; /* [frame][pixel] */
} slider;

/* Evenly among those that are left, the first and the last included. */
static void choose_frames(slider *self, const panta_outcome *outcome) {
  int left = 0;
  for (int n = 0; n < outcome->frame_count; n++)
    left += !isnan(outcome->frame_times[n]);
  const double affordable = MOST_ELEMENTS_READ / (double)self->setup->mesh.whole.elements;
  const int most = (int)fmax(FEWEST_FRAMES, fmin(affordable, MOST_FRAMES));
  const int stride = (left - 2) / (most - 1) + 1;
  for (int n = 0, place = 0; left >= FEWEST_FRAMES && n < outcome->frame_count; n++)
    if (!isnan(outcome->frame_times[n]) && (place++ % stride == 0 || place == left))
      self->frames[self->count++] = n;
}

static bool open_piece(const slider *self, int n, int number, panta_vtu_piece *piece) {
  const panta_name name = panta_frame_piece_name(self->folder, self->frames[n], number);
  const bool is_open =
      panta_vtu_open(panta_folder_path(self->folder, name.text).text, self->setup->mesh.dim, piece);
  if (!is_open)
    panta_vtu_close(piece);
  return is_open;
}

static void widen_view(slider *self) {
  panta_vtu_piece piece;
  for (int n = 0; n < self->count; n++)
    for (int number = 0; open_piece(self, n, number, &piece); number++, panta_vtu_close(&piece))
      for (int k = 0; k < piece.mesh.dim; k++)
        for (panta_index point = 0; point < piece.mesh.points; point++) {
          self->view.lower[k] = fmin(self->view.lower[k], piece.mesh.position[k][point]);
          self->view.upper[k] = fmax(self->view.upper[k], piece.mesh.position[k][point]);
        }
}

static void paint_piece(const slider *self, const panta_picture *picture, panta_vtu_piece *piece,
                        double *values) {
  const bool at_points = panta_is_vertex_field(picture->field);
  const size_t width = (size_t)panta_output_field_width(picture->field);
  const size_t rows = (size_t)(at_points ? piece->mesh.points : piece->mesh.elements);
  double *field = panta_vtu_read(
      piece, panta_output_field_name(&self->setup->problem, picture->field), 8 * width * rows);
  if (!field)
    return;
  for (size_t n = 0; n < rows; n++)
    field[n] = panta_picture_value(picture, field + n * width);
  /* No pixel's centre then lies on an edge, where the pieces' order would choose the element. */
  panta_view view = self->view;
  view.lower[view.across] -= 1e-6 * M_SQRT2 * (view.upper[view.across] - view.lower[view.across]);
  view.upper[view.up] += 1e-6 * M_PI * (view.upper[view.up] - view.lower[view.up]);
  panta_view_find_pixels(&view, &piece->mesh, at_points ? field : NULL, (int)self->box.width,
                         (int)self->box.height, self->pixels);
  for (size_t n = 0; n < self->pixel_count; n++)
    if (self->pixels[n].element != PANTA_NOWHERE)
      values[n] = at_points ? self->pixels[n].value : field[self->pixels[n].element];
}

static const char *hidden_unless_last(const slider *self, int n) {
  return n + 1 < self->count ? " style=\"display:none\"" : "";
}

/* All frames share one scale. Returns whether there was anything to see. */
static bool write_picture(const slider *self, const panta_picture *picture, const double *marks,
                          FILE *page) {
  const size_t pixels = self->pixel_count;
  for (size_t n = 0; n < self->count * pixels; n++)
    self->values[n] = NAN;
  panta_vtu_piece piece;
  for (int n = 0; n < self->count; n++)
    for (int number = 0; open_piece(self, n, number, &piece); number++, panta_vtu_close(&piece))
      paint_piece(self, picture, &piece, self->values + n * pixels);
  const panta_scale scale = panta_scale_fit(self->values, self->count * pixels, picture->is_signed);
  if (!(scale.high > scale.low))
    return false;
  panta_view_begin_figure(&self->view, panta_scale_caption(&scale, picture->title).text, page);
  for (int n = 0; n < self->count; n++) {
    fprintf(page, "<g data-frame=\"%d\"%s>", n, hidden_unless_last(self, n));
    panta_scale_put_image(&scale, self->values + n * pixels, marks, self->box, page);
    fputs("</g>\n", page);
  }
  panta_marks_put_samplers(&self->setup->output, &self->view, page);
  panta_scale_put_bar(&scale, self->box, page);
  panta_figure_end(page);
  return true;
}

static void write_control(const slider *self, const double *times, FILE *page) {
  fprintf(page,
          "<p><input type=\"range\" aria-label=\"frame\" autocomplete=\"off\" max=\"%d\" "
          "value=\"%d\" oninput=\"for (const part of document.querySelectorAll('[data-frame]')) "
          "part.style.display = part.dataset.frame == this.value ? '' : 'none'\">\n",
          self->count - 1, self->count - 1);
  for (int n = 0; n < self->count; n++)
    fprintf(page, "<span data-frame=\"%d\"%s>t = %.6g (frame %d)</span>\n", n,
            hidden_unless_last(self, n), times[self->frames[n]], self->frames[n]);
  fputs("</p>\n", page);
}

void panta_slider_write(const panta_outcome *outcome, const panta_folder *folder, panta_view view,
                        const double *marks, FILE *page) {
  const panta_case *setup = outcome->setup;
  slider self = {.setup = setup, .folder = folder, .view = view};
  choose_frames(&self, outcome);
  if (self.count == 0)
    return;
  if (setup->problem.motion.is && !view.is_close_up)
    widen_view(&self);
  self.box = panta_view_box(&self.view);
  self.pixel_count = (size_t)self.box.width * (size_t)self.box.height;
  panta_pool pool = {0};
  self.pixels = PANTA_ARRAY(&pool, panta_pixel, self.pixel_count);
  self.values = PANTA_ARRAY(&pool, double, self.count *self.pixel_count);
  panta_html_element(page, "h2", "Frames");
  write_control(&self, outcome->frame_times, page);
  const panta_pictures list = panta_pictures_of(setup, &outcome->progress);
  for (int n = 0, shown = 0; !pool.exhausted && n < list.count && shown < MOST_PICTURES; n++)
    if (setup->output.fields[list.of[n].field])
      shown += write_picture(&self, &list.of[n], setup->problem.motion.is ? NULL : marks, page);
  panta_pool_free(&pool);
}
