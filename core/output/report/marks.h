/* What a picture shows beside its field: the boundaries, the probes and the cuts. */
#ifndef PANTA_OUTPUT_REPORT_MARKS_H
#define PANTA_OUTPUT_REPORT_MARKS_H

#include "output/report/picture.h"

/* Collective. Fills a mark for each pixel of the view's box, as panta_scale_put_image() takes it.
 */
void panta_marks_find(const panta_case *setup, const panta_view *view, double *marks);

/* Which colour is which boundary. */
void panta_marks_write_key(const panta_problem *problem, FILE *page);

/* Into the open figure. In 3D they are projected on the slice. */
void panta_marks_put_samplers(const panta_output_plan *plan, const panta_view *view, FILE *page);

#endif
