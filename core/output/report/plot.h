/* Line plots for a web page. */
#ifndef PANTA_OUTPUT_REPORT_PLOT_H
#define PANTA_OUTPUT_REPORT_PLOT_H

#include <stdbool.h>
#include <stdio.h>

enum { PANTA_MOST_CURVES = 8 };

/* Point n is (x[n * stride], y[n * stride]). One that cannot be drawn leaves a gap. */
typedef struct panta_curve {
  const char *label; /* NULL keeps it out of the key */
  int count, stride;
  const double *x, *y;
  bool is_reference; /* thin and black; it does not widen the x axis */
} panta_curve;

typedef struct panta_plot {
  const char *title, *x_label;
  bool log_x, log_y;
  bool is_scatter;  /* dots, and no lines */
  bool skips_start; /* a spike there may leave the plot */
  int curve_count;
  panta_curve curves[PANTA_MOST_CURVES];
} panta_plot;

/* Curves past PANTA_MOST_CURVES are left out. */
void panta_plot_add(panta_plot *plot, panta_curve curve);
/* Constant entries of A and J, or w in 2D, would only fill the page. */
bool panta_plot_is_worth_showing(const panta_plot *plot);
void panta_plot_write(const panta_plot *plot, FILE *page);

#endif
