/* Pieces of a self-contained web page. */
#ifndef PANTA_OUTPUT_REPORT_HTML_H
#define PANTA_OUTPUT_REPORT_HTML_H

#include <cairo.h>
#include <stdio.h>

/* Each `text` and `title` here is plain text, whatever letters it has. */
void panta_html_text(FILE *page, const char *text);
void panta_html_element(FILE *page, const char *tag, const char *text);
/* Of a section that shows at most so many of its `count` items. */
void panta_html_heading(FILE *page, const char *title, int count, int most);

void panta_html_begin(FILE *page, const char *title);
void panta_html_end(FILE *page);

/* A figure is an SVG area: images, and labels that the browser sets. So they can be searched and
 * copied, and a run loads no fonts. */
void panta_figure_begin(FILE *page, const char *title, double width, double height);
void panta_figure_end(FILE *page);

typedef struct panta_box {
  double x, y, width, height;
} panta_box;

/* `anchor` is "start", "middle" or "end". */
void panta_figure_label(FILE *page, double x, double y, const char *anchor, const char *text);
void panta_figure_image(FILE *page, panta_box box, const char *media_type, const void *data,
                        size_t size);

/* Vector drawing with cairo; the origin is the box's top left corner. */
typedef struct panta_canvas {
  cairo_t *pen;
  panta_box box;
  FILE *stream;
  char *data;
  size_t size;
} panta_canvas;

void panta_canvas_begin(panta_canvas *canvas, panta_box box);
/* Puts the drawing into the page's open figure. */
void panta_canvas_end(panta_canvas *canvas, FILE *page);

#endif
