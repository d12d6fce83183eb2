/* Pictures of the fields and the mesh, for a web page. In 3D they show a slice. */
#ifndef PANTA_OUTPUT_REPORT_PICTURE_H
#define PANTA_OUTPUT_REPORT_PICTURE_H

#include "case/case.h"
#include "output/report/html.h"
#include "output/sampling/sample.h"

/* A rectangle in a plane across one axis. */
typedef struct panta_view {
  int across, up, normal; /* axes */
  double lower[3], upper[3];
  double level; /* of the plane along its normal */
} panta_view;

/* Collective. The whole mesh; in 3D, through its middle and across its thinnest direction. */
panta_view panta_view_of(const panta_mesh *mesh);

/* Where the view's image lies in its figure; below it there is room for a colour bar. */
panta_box panta_view_box(const panta_view *view);
/* Opens that figure, labels its axes and returns the box. */
panta_box panta_view_begin_figure(const panta_view *view, const char *title, FILE *page);

typedef struct panta_pixel {
  panta_index element; /* under its centre; PANTA_NOWHERE unless this rank owns one there */
  double pressure;     /* the one field that varies within an element */
} panta_pixel;

/* By rows from the top. */
void panta_view_find_pixels(const panta_view *view, const panta_solution *solution, int width,
                            int height, panta_pixel *pixels);

/* These two are collective, and `page` is NULL on all ranks but the root. */
void panta_fields_draw(const panta_case *setup, const panta_solution *solution,
                       const panta_view *view, FILE *page);
/* Of a mesh that is too fine to see, a detail. */
void panta_mesh_draw(const panta_mesh *mesh, panta_view view, FILE *page);

#endif
