/* Pictures of the fields and the mesh, for a web page. In 3D they show a slice. */
#ifndef PANTA_OUTPUT_REPORT_PICTURE_H
#define PANTA_OUTPUT_REPORT_PICTURE_H

#include "output/outcome.h"
#include "output/report/html.h"

/* A rectangle in a plane across one axis. */
typedef struct panta_view {
  int across, up, normal; /* axes */
  double lower[3], upper[3];
  double level; /* of the plane along its normal */
  bool is_close_up;
} panta_view;

/* Collective. The whole mesh; in 3D, through its middle and across its thinnest direction. */
panta_view panta_view_of(const panta_mesh *mesh);

/* Collective. A close-up of the boundaries whose loads the case asks for, if they are small in the
 * whole view; otherwise that. */
panta_view panta_view_of_bodies(const panta_case *setup, panta_view whole);

/* Where the view's image lies in its figure; below it there is room for a colour bar. */
panta_box panta_view_box(const panta_view *view);
/* Opens that figure, labels its axes and returns the box. */
panta_box panta_view_begin_figure(const panta_view *view, const char *title, FILE *page);

typedef struct panta_pixel {
  panta_index element; /* under its centre; PANTA_NOWHERE unless this rank owns one there */
  double value;        /* there, of the field at the vertices */
} panta_pixel;

/* By rows from the top. The field may be NULL. */
void panta_view_find_pixels(const panta_view *view, const panta_mesh *mesh,
                            const double *at_vertices, int width, int height, panta_pixel *pixels);

enum { PANTA_MAGNITUDE = -1 };

typedef struct panta_picture {
  const char *title;
  panta_output_field field;
  int component; /* or PANTA_MAGNITUDE */
  bool is_signed;
} panta_picture;

static inline double panta_picture_value(const panta_picture *picture, const double *v) {
  return picture->component == PANTA_MAGNITUDE ? sqrt(v[0] * v[0] + v[1] * v[1] + v[2] * v[2])
                                               : v[picture->component];
}

typedef struct panta_pictures {
  int count;
  panta_picture of[PANTA_MOST_FIELDS];
} panta_pictures;

/* Those that suit the case, the most telling first. */
panta_pictures panta_pictures_of(const panta_case *setup, const panta_progress *progress);

/* These two are collective, and `page` is NULL on all ranks but the root. */
void panta_fields_draw(const panta_outcome *outcome, const panta_solution *solution,
                       const panta_folder *folder, FILE *page);
/* Of a mesh that is too fine to see, a detail. */
void panta_mesh_draw(const panta_mesh *mesh, panta_view view, FILE *page);

#endif
