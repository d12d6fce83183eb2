/* From values to the colours of a picture. */
#ifndef PANTA_OUTPUT_REPORT_COLOURS_H
#define PANTA_OUTPUT_REPORT_COLOURS_H

#include "output/report/html.h"

#include <stdbool.h>
#include <stdint.h>

/* Told apart from each other and from the fields' colours. */
enum { PANTA_MARK_COLOURS = 8 };
extern const unsigned panta_mark_colours[PANTA_MARK_COLOURS];

typedef struct panta_scale {
  double low, high;   /* the ends of the colours */
  double least, most; /* of the values */
  bool is_signed;     /* zero is then white, in the middle */
} panta_scale;

/* A few extreme values, as at a corner or in a wall layer, do not stretch it. Values that are not
 * finite stand for no material. */
panta_scale panta_scale_fit(const double *values, size_t count, bool is_signed);

/* The title, with the extremes if they are off the scale. */
typedef struct panta_caption {
  char text[256];
} panta_caption;
panta_caption panta_scale_caption(const panta_scale *scale, const char *title);

/* One pixel for each unit of the box, by rows. A mark above 0 is 1 + its colour's number, and
 * covers the value; `marks` may be NULL. */
void panta_scale_put_image(const panta_scale *scale, const double *values, const double *marks,
                           panta_box box, FILE *page);
/* Below the image. */
void panta_scale_put_bar(const panta_scale *scale, panta_box image, FILE *page);

#endif
