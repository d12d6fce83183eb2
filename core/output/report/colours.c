#include "output/report/colours.h"

#include <math.h>
#include <png.h>
#include <stdlib.h>

/* Colour 0 is clear, for pixels outside the mesh. The marks follow, and then the shades. */
enum { COLOURS = 256, FIRST_SHADE = 1 + PANTA_MARK_COLOURS, SHADES = COLOURS - FIRST_SHADE };
enum { BAR_WIDTH = 300, SAMPLES = 4096 };

const unsigned panta_mark_colours[PANTA_MARK_COLOURS] = {0x000000, 0xe0201c, 0xff9500, 0xe040d0,
                                                         0x909090, 0x8a4b14, 0xffb0c0, 0x00c8ff};

static int ascending(const void *a, const void *b) {
  return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

panta_scale panta_scale_fit(const double *values, size_t count, bool is_signed) {
  panta_scale scale = {.least = INFINITY, .most = -INFINITY, .is_signed = is_signed};
  double samples[SAMPLES];
  size_t finite = 0, taken = 0;
  for (size_t n = 0; n < count; n++)
    if (isfinite(values[n])) {
      scale.least = values[n] < scale.least ? values[n] : scale.least;
      scale.most = values[n] > scale.most ? values[n] : scale.most;
      finite++;
    }
  /* Steps of the golden ratio favour no row or column. */
  for (int n = 0; finite > 0 && n < 16 * SAMPLES && taken < SAMPLES; n++) {
    const double place = n * 0.6180339887498949;
    samples[taken] = values[(size_t)((place - (int)place) * (double)count)];
    taken += isfinite(samples[taken]) != 0;
  }
  qsort(samples, taken, sizeof *samples, ascending);
  scale.low = scale.least, scale.high = scale.most;
  const size_t tail = taken / 100;
  const double bulk = taken > 0 ? samples[taken - 1 - tail] - samples[tail] : 0;
  /* With hardly any range left, the extremes are all that there is to see. */
  if (bulk < 0.33 * (scale.most - scale.least) && bulk > 0.005 * (scale.most - scale.least))
    scale.low = samples[tail], scale.high = samples[taken - 1 - tail];
  if (scale.high - scale.low < 1e-11 * fabs(scale.high))
    scale.low = scale.high = scale.least = scale.most;
  if (is_signed && finite > 0)
    scale.low = -(scale.high = fmax(-scale.low, scale.high));
  return scale;
}

static int digits_for(double low, double high) {
  return high > low ? (int)fmin(17, 4 + log10(fmax(fabs(low), fabs(high)) / (high - low)) + 0.31)
                    : 6;
}

panta_caption panta_scale_caption(const panta_scale *scale, const char *title) {
  panta_caption caption;
  const int digits = digits_for(scale->least, scale->most);
  if (scale->least < scale->low || scale->most > scale->high)
    snprintf(caption.text, sizeof caption.text, "%s (from %.*g to %.*g)", title, digits,
             scale->least, digits, scale->most);
  else
    snprintf(caption.text, sizeof caption.text, "%s", title);
  return caption;
}

/* From dark blue through teal to yellow, ever lighter, so that it reads in grey too; or from blue
 * through white to red. */
static void fill_palette(bool is_signed, uint8_t palette[COLOURS][4]) {
  static const double ramps[2][5][3] = {
      {{36, 20, 84}, {44, 84, 150}, {30, 148, 144}, {112, 200, 96}, {250, 234, 70}},
      {{24, 64, 140}, {110, 165, 210}, {244, 244, 244}, {232, 140, 110}, {140, 20, 40}}};
  const double(*stops)[3] = ramps[is_signed];
  for (int n = 0; n < COLOURS; n++) {
    const double place = n < FIRST_SHADE ? 0 : 4 * (n - FIRST_SHADE + 0.5) / SHADES;
    const int stop = (int)place;
    for (int k = 0; k < 3; k++)
      palette[n][k] =
          n > 0 && n < FIRST_SHADE
              ? (uint8_t)(panta_mark_colours[n - 1] >> (16 - 8 * k))
              : (uint8_t)(stops[stop][k] + (place - stop) * (stops[stop + 1][k] - stops[stop][k]));
    palette[n][3] = n == 0 ? 0 : 255;
  }
}

static void put_png(const panta_scale *scale, panta_box box, int width, int height,
                    const uint8_t *colours, FILE *page) {
  uint8_t palette[COLOURS][4];
  fill_palette(scale->is_signed, palette);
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

void panta_scale_put_image(const panta_scale *scale, const double *values, const double *marks,
                           panta_box box, FILE *page) {
  const int width = (int)box.width, height = (int)box.height;
  const double range = scale->high - scale->low, middle = 0.5 * (scale->low + scale->high);
  const double factor = range > 1e-300 ? (SHADES - 1) / range : 0;
  uint8_t *colours = malloc((size_t)width * height);
  for (int n = 0; colours && n < width * height; n++) {
    const double shade = 0.5 * SHADES + factor * (values[n] - middle);
    if (marks && marks[n] > 0)
      colours[n] = (uint8_t)marks[n];
    else if (isfinite(values[n]))
      colours[n] = (uint8_t)(FIRST_SHADE + (shade < 0            ? 0
                                            : shade > SHADES - 1 ? SHADES - 1
                                                                 : shade));
    else
      colours[n] = 0;
  }
  if (colours)
    put_png(scale, box, width, height, colours, page);
  free(colours);
}

void panta_scale_put_bar(const panta_scale *scale, panta_box image, FILE *page) {
  if (!(scale->low <= scale->high))
    return;
  uint8_t colours[SHADES];
  for (int n = 0; n < SHADES; n++)
    colours[n] = (uint8_t)(FIRST_SHADE + n);
  const panta_box bar = {image.x + (image.width - BAR_WIDTH) / 2, image.y + image.height + 28,
                         BAR_WIDTH, 10};
  put_png(scale, bar, SHADES, 1, colours, page);
  const int digits = digits_for(scale->low, scale->high);
  char text[48];
  snprintf(text, sizeof text, "%s%.*g", scale->least < scale->low ? "\u2264 " : "", digits,
           scale->low + 0.0);
  panta_figure_label(page, bar.x, bar.y + 24, "start", text);
  snprintf(text, sizeof text, "%s%.*g", scale->most > scale->high ? "\u2265 " : "", digits,
           scale->high);
  panta_figure_label(page, bar.x + bar.width, bar.y + 24, "end", text);
}
