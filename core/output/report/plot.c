#include "output/report/plot.h"

#include "output/report/html.h"

#include <math.h>

enum { WIDTH = 430, HEIGHT = 280, MOST_MARKERS = 30, MOST_TICKS = 16 };
static const panta_box area = {74, 18, WIDTH - 74 - 20, HEIGHT - 18 - 38};

/* Told apart with any colour vision (after Okabe and Ito). */
static const unsigned colours[PANTA_MOST_CURVES] = {0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7,
                                                    0xe69f00, 0x56b4e9, 0x777777, 0x882255};

/* In a logarithmic axis all values are logarithms. */
typedef struct axis {
  bool is_log;
  double low, high;
  double offset; /* taken off the labels where they would differ only in late digits */
  int tick_count;
  double ticks[MOST_TICKS];
} axis;

void panta_plot_add(panta_plot *plot, panta_curve curve) {
  if (plot->curve_count < PANTA_MOST_CURVES)
    plot->curves[plot->curve_count++] = curve;
}

bool panta_plot_is_worth_showing(const panta_plot *plot) {
  for (const panta_curve *curve = plot->curves; curve < plot->curves + plot->curve_count; curve++) {
    double low = INFINITY, high = -INFINITY;
    for (int n = 0; n < curve->count; n++) {
      low = fmin(low, curve->y[(size_t)n * curve->stride]);
      high = fmax(high, curve->y[(size_t)n * curve->stride]);
    }
    if (high > low || (low == high && low != 0 && low != 1))
      return true;
  }
  return false;
}

static bool get_point(const panta_plot *plot, const panta_curve *curve, int n, double point[2]) {
  const double x = curve->x[(size_t)n * curve->stride], y = curve->y[(size_t)n * curve->stride];
  point[0] = plot->log_x ? log10(x) : x;
  point[1] = plot->log_y ? log10(y) : y;
  return fabs(point[0]) < 1e300 && fabs(point[1]) < 1e300;
}

static void cover(axis *self, double value) {
  self->low = fmin(self->low, value);
  self->high = fmax(self->high, value);
}

static void cover_curves(const panta_plot *plot, bool references, axis axes[2]) {
  for (const panta_curve *curve = plot->curves; curve < plot->curves + plot->curve_count; curve++)
    for (int n = 0; curve->is_reference == references && n < curve->count; n++) {
      double point[2];
      if (!get_point(plot, curve, n, point))
        continue;
      if (!references)
        cover(&axes[0], point[0]);
      if (point[0] >= axes[0].low && point[0] <= axes[0].high)
        cover(&axes[1], point[1]);
    }
}

/* Narrows the y axis to what follows the first twentieth of x, if that start would flatten the
 * rest. Returns the value that is furthest off the axis, or NaN. */
static double skip_start(const panta_plot *plot, axis axes[2]) {
  axis later[2] = {axes[0], {.low = INFINITY, .high = -INFINITY}};
  later[0].low += 0.05 * (axes[0].high - axes[0].low);
  for (const panta_curve *curve = plot->curves; curve < plot->curves + plot->curve_count; curve++)
    for (int n = 0; n < curve->count; n++) {
      double point[2];
      if (get_point(plot, curve, n, point) && point[0] >= later[0].low && n > 0)
        cover(&later[1], point[1]);
    }
  const double low = later[1].low, high = later[1].high, whole = axes[1].high - axes[1].low;
  /* A settled value gets room around it, so that its last digits do not fill the plot. */
  const double span = fmax(high - low, fmin(0.02 * fabs(high), 0.05 * whole));
  if (!(low <= high && 3 * span < whole && span > 1e-9 * whole))
    return NAN;
  const double peak = axes[1].high - high > low - axes[1].low ? axes[1].high : axes[1].low;
  axes[1].low = fmax(axes[1].low, low - 0.3 * span);
  axes[1].high = fmin(axes[1].high, high + 0.3 * span);
  return peak;
}

static void add_tick(axis *self, double value) {
  if (value >= self->low && value <= self->high && self->tick_count < MOST_TICKS)
    self->ticks[self->tick_count++] = value;
}

static void place_log_ticks(axis *self) {
  const double span = self->high - self->low;
  const int step = (int)(span / 7) + 1;
  for (int decade = (int)floor(self->low / step) * step; decade <= self->high; decade += step)
    for (int factor = 1; factor < (span < 2.5 ? 10 : 2); factor++)
      if (span < 0.7 || factor <= 2 || factor == 5)
        add_tick(self, decade + log10(factor));
}

static void place_linear_ticks(axis *self) {
  const double rough = (self->high - self->low) / 6, power = pow(10, floor(log10(rough)));
  const double step = power * (rough > 5 * power ? 10 : rough > 2 * power ? 5 : 2);
  const double first = ceil(self->low / step);
  if (fabs(first) > 1e4)
    self->offset = first * step;
  for (int n = 0; n < MOST_TICKS; n++)
    add_tick(self, (first + n) * step);
}

static void finish_axis(axis *self, double margin) {
  if (self->low > self->high)
    self->low = 0, self->high = 1;
  const double size = fmax(fabs(self->low), fabs(self->high));
  double pad = margin * (self->high - self->low);
  if (self->is_log)
    pad = fmax(pad, 0.15 - (self->high - self->low) / 2);
  else if (self->high - self->low <= 1e-14 * size + 1e-290)
    pad = size > 1e-280 ? 0.05 * size : 1;
  self->low -= pad, self->high += pad;
  if (self->is_log)
    place_log_ticks(self);
  else
    place_linear_ticks(self);
}

static double to_x(const axis axes[2], double value) {
  return area.width * (value - axes[0].low) / (axes[0].high - axes[0].low);
}

static double to_y(const axis axes[2], double value) {
  return area.height * (axes[1].high - value) / (axes[1].high - axes[1].low);
}

static void draw_grid(cairo_t *pen, const axis axes[2]) {
  for (int n = 0; n < axes[0].tick_count; n++) {
    cairo_move_to(pen, to_x(axes, axes[0].ticks[n]), 0);
    cairo_rel_line_to(pen, 0, area.height);
  }
  for (int n = 0; n < axes[1].tick_count; n++) {
    cairo_move_to(pen, 0, to_y(axes, axes[1].ticks[n]));
    cairo_rel_line_to(pen, area.width, 0);
  }
  cairo_set_line_width(pen, 1);
  cairo_set_source_rgb(pen, 0.9, 0.9, 0.9);
  cairo_stroke(pen);
  cairo_rectangle(pen, 0.5, 0.5, area.width - 1, area.height - 1);
  cairo_set_source_rgb(pen, 0.5, 0.5, 0.5);
  cairo_stroke(pen);
}

static unsigned colour_of(const panta_plot *plot, int n) {
  return plot->curves[n].is_reference ? 0 : colours[n];
}

/* cairo's coordinates end at 2^23. */
static double keep_near(double coordinate) {
  return fmax(-1e6, fmin(coordinate, 1e6));
}

static void trace_curve(cairo_t *pen, const panta_plot *plot, const panta_curve *curve,
                        const axis axes[2], bool as_markers) {
  double last[2] = {NAN, NAN};
  for (int n = 0; n < curve->count; n++) {
    double point[2];
    if (!get_point(plot, curve, n, point)) {
      cairo_new_sub_path(pen);
      continue;
    }
    const double x = keep_near(to_x(axes, point[0])), y = keep_near(to_y(axes, point[1]));
    if (as_markers) {
      cairo_new_sub_path(pen);
      cairo_arc(pen, x, y, plot->is_scatter ? 1.5 : 3, 0, 2 * M_PI);
    } else if (!(fabs(x - last[0]) + fabs(y - last[1]) < 0.7) || n + 1 == curve->count) {
      cairo_line_to(pen, x, y);
      last[0] = x, last[1] = y;
    }
  }
}

static void draw_curve(cairo_t *pen, const panta_plot *plot, int n, const axis axes[2]) {
  const panta_curve *curve = &plot->curves[n];
  const unsigned colour = colour_of(plot, n);
  cairo_set_source_rgb(pen, (colour >> 16) / 255.0, (colour >> 8 & 255) / 255.0,
                       (colour & 255) / 255.0);
  cairo_set_line_width(pen, curve->is_reference ? 0.9 : 2);
  if (!plot->is_scatter)
    trace_curve(pen, plot, curve, axes, false);
  cairo_stroke(pen);
  if (plot->is_scatter || curve->count <= MOST_MARKERS) {
    trace_curve(pen, plot, curve, axes, true);
    cairo_fill(pen);
  }
}

static const char *spell_tick(const axis *self, int n, char *text, size_t size) {
  const double value = self->is_log ? pow(10, self->ticks[n]) : self->ticks[n] - self->offset;
  snprintf(text, size, "%.*g", self->offset == 0 ? 5 : 2, value + 0.0);
  return text;
}

static void write_labels(FILE *page, const panta_plot *plot, const axis axes[2]) {
  char text[64];
  const double bottom = area.y + area.height;
  for (int n = 0; n < axes[0].tick_count; n++)
    panta_figure_label(page, area.x + to_x(axes, axes[0].ticks[n]), bottom + 15, "middle",
                       spell_tick(&axes[0], n, text, sizeof text));
  for (int n = 0; n < axes[1].tick_count; n++)
    panta_figure_label(page, area.x - 5, area.y + to_y(axes, axes[1].ticks[n]) + 4, "end",
                       spell_tick(&axes[1], n, text, sizeof text));
  panta_figure_label(page, area.x + area.width / 2, bottom + 32, "middle", plot->x_label);
  snprintf(text, sizeof text, "%+.15g", axes[0].offset);
  if (axes[0].offset != 0)
    panta_figure_label(page, area.x + area.width, bottom + 32, "end", text);
  snprintf(text, sizeof text, "%+.15g", axes[1].offset);
  if (axes[1].offset != 0)
    panta_figure_label(page, area.x, area.y - 5, "start", text);
}

static void write_key(FILE *page, const panta_plot *plot) {
  fputs("<div class=\"key\">", page);
  for (int n = 0; n < plot->curve_count; n++)
    if (plot->curves[n].label) {
      fprintf(page, "<i style=\"color:#%06x\"></i>", colour_of(plot, n));
      panta_html_element(page, "span", plot->curves[n].label);
    }
  fputs("</div>", page);
}

void panta_plot_write(const panta_plot *plot, FILE *page) {
  axis axes[2] = {{.is_log = plot->log_x, .low = INFINITY, .high = -INFINITY},
                  {.is_log = plot->log_y, .low = INFINITY, .high = -INFINITY}};
  cover_curves(plot, false, axes);
  cover_curves(plot, true, axes);
  const double peak = plot->skips_start ? skip_start(plot, axes) : NAN;
  finish_axis(&axes[0], plot->log_x ? 0.05 : 0.01);
  finish_axis(&axes[1], 0.05);

  panta_figure_begin(page, plot->title, WIDTH, HEIGHT);
  panta_canvas canvas;
  panta_canvas_begin(&canvas, area);
  draw_grid(canvas.pen, axes);
  for (int n = 0; n < plot->curve_count; n++)
    draw_curve(canvas.pen, plot, n, axes);
  panta_canvas_end(&canvas, page);
  write_labels(page, plot, axes);
  char note[64];
  snprintf(note, sizeof note, "off the scale at the start: %.4g", peak);
  if (!isnan(peak))
    panta_figure_label(page, area.x + area.width, area.y - 5, "end", note);
  fputs("</svg>", page);
  write_key(page, plot);
  fputs("</figure>\n", page);
}
