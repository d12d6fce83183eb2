#include "output/report/html.h"

#include <cairo-svg.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

static const char style[] =
    "body{font:15px/1.45 system-ui,sans-serif;color:#222;max-width:1360px;margin:2em auto;"
    "padding:0 1em}"
    "h2{border-bottom:1px solid #ccc;margin-top:1.6em}"
    "figure{display:inline-block;vertical-align:top;margin:0 12px 14px 0;max-width:100%}"
    "figcaption{font-weight:600;width:0;min-width:100%;overflow-wrap:anywhere}"
    "figure>svg{max-width:100%;height:auto;font-size:12px;fill:#333}"
    "table{border-collapse:collapse;margin:.6em 0;font-variant-numeric:tabular-nums}"
    "th,td{text-align:left;padding:2px 22px 2px 0;border-bottom:1px solid #eee;"
    "overflow-wrap:anywhere}"
    "mark{display:block;background:#fde8e6;border-left:4px solid #c0392b;padding:.6em}"
    "input{width:420px;max-width:70%;vertical-align:middle;margin-right:1em}"
    ".figures td+td,.figures th+th{text-align:right}.figures th{padding-top:.8em}"
    ".marks path{stroke:#fff;stroke-width:1.5}.marks .dashed{stroke:#000;stroke-dasharray:4}"
    ".marks circle{fill:#fff;stroke:#000}"
    ".marks text{fill:#000;stroke:#fff;stroke-width:2.5;paint-order:stroke;stroke-linejoin:round}"
    ".key{font-size:13px;width:0;min-width:100%;overflow-wrap:anywhere}"
    ".key i{display:inline-block;width:18px;margin:0 5px 3px 12px;border-top:3px solid}";

void panta_html_text(FILE *page, const char *text) {
  for (; *text; text++)
    if (strchr("<>&\"'", *text))
      fprintf(page, "&#%d;", *text);
    else
      fputc(*text, page);
}

void panta_html_element(FILE *page, const char *tag, const char *text) {
  fprintf(page, "<%s>", tag);
  panta_html_text(page, text);
  fprintf(page, "</%s>\n", tag);
}

void panta_html_heading(FILE *page, const char *title, int count, int most) {
  panta_html_element(page, "h2", title);
  if (count > most)
    fprintf(page, "<p>The first %d of %d.</p>\n", most, count);
}

void panta_html_begin(FILE *page, const char *title) {
  fprintf(page,
          "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
          "<meta name=\"viewport\" content=\"width=device-width\">\n<style>%s</style>\n",
          style);
  panta_html_element(page, "title", title);
  fputs("</head>\n<body>\n", page);
  panta_html_element(page, "h1", title);
}

void panta_html_end(FILE *page) {
  fputs("</body>\n</html>\n", page);
}

void panta_figure_begin(FILE *page, const char *title, double width, double height) {
  fputs("<figure>", page);
  panta_html_element(page, "figcaption", title);
  fprintf(page, "<svg width=\"%.0f\" height=\"%.0f\" viewBox=\"0 0 %.0f %.0f\">\n", width, height,
          width, height);
}

void panta_figure_end(FILE *page) {
  fputs("</svg></figure>\n", page);
}

void panta_figure_label(FILE *page, double x, double y, const char *anchor, const char *text) {
  fprintf(page, "<text x=\"%.1f\" y=\"%.1f\" text-anchor=\"%s\">", x, y, anchor);
  panta_html_text(page, text);
  fputs("</text>\n", page);
}

static void put_base64(FILE *page, const uint8_t *data, size_t size) {
  static const char letters[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  for (size_t i = 0; i < size; i += 3) {
    uint32_t bits = 0;
    for (size_t k = 0; k < 3; k++)
      bits = bits << 8 | (i + k < size ? data[i + k] : 0);
    for (size_t k = 0; k < 4; k++)
      fputc_unlocked(i + k <= size ? letters[bits >> (18 - 6 * k) & 63] : '=', page);
  }
}

void panta_figure_image(FILE *page, panta_box box, const char *media_type, const void *data,
                        size_t size) {
  fprintf(page,
          "<image x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.1f\" "
          "preserveAspectRatio=\"none\" href=\"data:%s;base64,",
          box.x, box.y, box.width, box.height, media_type);
  put_base64(page, data, size);
  fputs("\"/>\n", page);
}

static cairo_status_t collect(void *stream, const unsigned char *data, unsigned int size) {
  return stream && fwrite(data, 1, size, stream) == size ? CAIRO_STATUS_SUCCESS
                                                         : CAIRO_STATUS_WRITE_ERROR;
}

void panta_canvas_begin(panta_canvas *canvas, panta_box box) {
  *canvas = (panta_canvas){.box = box};
  canvas->stream = open_memstream(&canvas->data, &canvas->size);
  cairo_surface_t *surface =
      cairo_svg_surface_create_for_stream(collect, canvas->stream, box.width, box.height);
  canvas->pen = cairo_create(surface);
  cairo_surface_destroy(surface);
  cairo_set_line_join(canvas->pen, CAIRO_LINE_JOIN_ROUND);
}

void panta_canvas_end(panta_canvas *canvas, FILE *page) {
  cairo_destroy(canvas->pen);
  if (canvas->stream && fclose(canvas->stream) == 0)
    panta_figure_image(page, canvas->box, "image/svg+xml", canvas->data, canvas->size);
  free(canvas->data);
}
