#include "output/sampling/statistics.h"

#include "output/sampling/spectrum.h"

#include <string.h>

/* Each column's history is also kept as its means over equal intervals, for its spectrum. Beyond
 * so many values in all, the intervals get longer. */
enum { MOST_BINS = 8192, FEWEST_BINS = 256, MOST_BINNED_VALUES = 1 << 22 };

typedef struct reading {
  const panta_monitor *monitor;
  int columns, bins;
  double from, to;
  bool holds_step_means; /* and not the values at the steps' ends */
  double span;           /* that the rows have covered */
  double *last;          /* row */
  double *binned;        /* [column][bin] */
  int64_t rows;
  panta_statistics *of; /* until the end, rms holds the integral of the square */
} reading;

/* The value runs linearly from a at the time `begin` to b at `end`. */
static void add_interval(const reading *self, int column, double begin, double end, double a,
                         double b) {
  panta_statistics *of = &self->of[column];
  const double length = end - begin, change = 0.5 * (a + b) - of->mean;
  const double share = length / (self->span + length);
  of->mean += share * change;
  of->rms += length * ((1 - share) * change * change + (b - a) * (b - a) / 12);
  of->min = fmin(of->min, fmin(a, b));
  of->max = fmax(of->max, fmax(a, b));

  const double scale = self->bins / (self->to - self->from);
  const double first = (begin - self->from) * scale, last = (end - self->from) * scale;
  for (int bin = (int)first; last > first && bin < last && bin < self->bins; bin++) {
    const double low = fmax(first, bin), high = fmin(last, bin + 1);
    self->binned[(size_t)column * self->bins + bin] +=
        (high - low) * (a + (b - a) * (0.5 * (low + high) - first) / (last - first));
  }
}

static void take_row(void *context, const double *row) {
  reading *self = context;
  if (self->rows++ == 0) {
    memcpy(self->last, row, (1 + (size_t)self->columns) * sizeof *row);
    self->last[0] = 0;
  }
  const double begin = fmax(self->last[0], self->from), end = row[0];
  for (int k = 0; k < self->columns; k++) {
    const double a = self->holds_step_means ? row[1 + k] : self->last[1 + k];
    const double b = self->of[k].final = row[1 + k];
    if (end > begin)
      add_interval(self, k, begin, end,
                   a + (b - a) * (begin - self->last[0]) / (end - self->last[0]), b);
  }
  self->span += fmax(end - begin, 0);
  memcpy(self->last, row, (1 + (size_t)self->columns) * sizeof *row);
}

static void finish_column(const reading *self, int column) {
  panta_statistics *of = &self->of[column];
  if (self->span == 0)
    of->mean = of->min = of->max = of->final;
  of->rms = self->span > 0 ? sqrt(of->rms / self->span) : 0;
  /* Round-off may oscillate too. The components of a vector share theirs. */
  double size = fabs(of->mean);
  const int width = self->monitor->width, first = column - column % width;
  for (int k = first; width <= 3 && k < first + width; k++)
    size = fmax(size, fmax(fabs(self->of[k].min), fabs(self->of[k].max)));
  of->frequency =
      of->rms > 1e-9 * size
          ? panta_dominant_periods(&self->binned[(size_t)column * self->bins], self->bins) /
                (self->to - self->from)
          : NAN;
}

panta_statistics *panta_statistics_find(const panta_monitors *monitors, int table, int owners,
                                        double from, const panta_progress *end, panta_pool *pool) {
  const panta_monitor *monitor = &monitors->of[table];
  reading self = {monitor,   owners * monitor->width,
                  MOST_BINS, from,
                  end->time, .holds_step_means = table >= PANTA_FORCES && !end->has_implicit_waves};
  /* A table that a restart began anew starts late. */
  const double first_time = panta_series_first_time(monitor->series.path.text);
  if (first_time > panta_series_first_time(monitors->of[PANTA_HISTORY].series.path.text))
    self.from = fmax(from, first_time);
  while (self.bins > FEWEST_BINS &&
         (self.bins > 4 * end->steps || (int64_t)self.bins * self.columns > MOST_BINNED_VALUES))
    self.bins /= 2;
  self.last = PANTA_ARRAY(pool, double, 1 + (size_t)self.columns);
  self.binned = PANTA_ARRAY(pool, double, (size_t)self.columns *self.bins);
  self.of = PANTA_ARRAY(pool, panta_statistics, self.columns);
  if (pool->exhausted)
    return NULL;
  for (int k = 0; k < self.columns; k++)
    self.of[k] = (panta_statistics){.min = INFINITY, .max = -INFINITY};
  panta_series_visit(&monitor->series, 1 + self.columns, take_row, &self);
  for (int k = 0; k < self.columns; k++)
    finish_column(&self, k);
  panta_pool_drop(pool, self.binned);
  return self.rows > 0 ? self.of : NULL;
}
