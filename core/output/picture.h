/* Pictures of the fields and the mesh, for a web page. In 3D they show a slice. */
#ifndef PANTA_OUTPUT_PICTURE_H
#define PANTA_OUTPUT_PICTURE_H

#include "case/case.h"
#include "output/html.h"
#include "output/sample.h"

/* A rectangle in a plane across one axis. */
typedef struct panta_view {
  int across, up, normal; /* axes */
  double lower[3], upper[3];
  double level; /* of the plane along its normal */
} panta_view;

/* The whole mesh; in 3D, through its middle and across its thinnest direction. */
panta_view panta_view_of(const panta_mesh *mesh);

/* Where the view's image lies in its figure; below it there is room for a colour bar. */
panta_box panta_view_box(const panta_view *view);
/* Opens that figure, labels its axes and returns the box. */
panta_box panta_view_begin_figure(const panta_view *view, const char *title, FILE *page);

/* The element under the centre of each pixel, by rows from the top, or PANTA_NOWHERE. The locator
 * would be slow for all those just outside a curved boundary. */
void panta_view_find_elements(const panta_view *view, const panta_mesh *mesh, int width, int height,
                              panta_index *elements);

void panta_fields_draw(const panta_case *setup, const panta_solution *solution,
                       panta_locator *locator, FILE *page);

/* Of a mesh that is too fine to see, a detail. */
void panta_mesh_draw(const panta_mesh *mesh, FILE *page);

#endif
