/* The sections of a Gmsh file. */
#include "mesh/read/gmsh.h"

#include <math.h>
#include <string.h>

enum { LONGEST_SECTION_NAME = 100 };

static void read_format(panta_gmsh *file) {
  panta_scanner *in = file->in;
  const double version = panta_scan_real(in, "the format's version");
  const bool binary = panta_scan_integer(in, "0 for text or 1 for binary") != 0;
  const int64_t bytes = panta_scan_integer(in, "the size of a number");
  file->version = version > 0 && version < 10 ? (int)lround(10 * version) : 0;
  if (!(file->version >= 20 && file->version <= 22) && file->version != 40 && file->version != 41)
    panta_scan_fail(in, "version %g of Gmsh's format is not read; export it as version 4.1 or 2.2",
                    version);
  if (binary && bytes != 8 && !(bytes == 4 && file->version == 41))
    panta_scan_fail(in, "binary numbers of this size are not read; export the mesh as text");
  file->size_bytes = bytes == 4 ? 4 : 8;
  in->binary = binary;
  in->swapped = false;
  if (!binary)
    return;
  panta_scan_line(in);
  const int64_t one = panta_scan_binary_integer(in, 4, "the byte-order mark");
  in->swapped = one == 1 << 24;
  if (one != 1 && !in->swapped)
    panta_scan_fail(in, "the header says binary, but what follows is not: the file was damaged, "
                        "perhaps by an editor; export it again");
}

static bool is_section_end(const char *at, const char *end, panta_span name) {
  return end - at >= 4 + name.length && memcmp(at, "$End", 4) == 0 &&
         memcmp(at + 4, name.start, name.length) == 0;
}

static void skip_section(panta_scanner *in, panta_span name) {
  while (panta_scan_more(in) && !is_section_end(in->at, in->end, name))
    panta_scan_line(in);
}

static void end_section(panta_scanner *in, panta_span name) {
  panta_scan_more(in);
  if (in->end - in->at < 4 + name.length)
    panta_scan_fail(in, "the file ends before $End%.*s: it is truncated; copy or export it again",
                    name.length, name.start);
  else if (!is_section_end(in->at, in->end, name))
    panta_scan_fail(in,
                    "$End%.*s should be here: the section's header does not count what the "
                    "section holds; export the mesh again",
                    name.length, name.start);
  panta_scan_line(in);
}

static void read_section(panta_gmsh *file, panta_span name) {
  if (panta_span_is(name, "MeshFormat"))
    read_format(file);
  else if (panta_span_is(name, "PhysicalNames"))
    panta_gmsh_read_names(file);
  else if (panta_span_is(name, "Nodes") || panta_span_is(name, "ParametricNodes"))
    panta_gmsh_read_nodes(file, !panta_span_is(name, "Nodes"));
  else if (panta_span_is(name, "Elements"))
    panta_gmsh_read_elements(file);
  else if (file->version >= 40 &&
           (panta_span_is(name, "Entities") || panta_span_is(name, "PartitionedEntities")))
    panta_gmsh_read_entities(file, !panta_span_is(name, "Entities"));
  else
    skip_section(file->in, name);
  end_section(file->in, name);
}

void panta_draft_read_gmsh(panta_draft *draft) {
  panta_scanner *in = &draft->in;
  panta_gmsh file = {.draft = draft, .in = in};
  bool has_elements = false;
  while (panta_scan_more(in)) {
    /* Like Gmsh, pass over whatever stands between the sections. */
    const panta_span line = panta_scan_line(in);
    if (line.length < 2 || line.length > LONGEST_SECTION_NAME || *line.start != '$')
      continue;
    if (file.version == 0 && !panta_span_is(line, "$MeshFormat"))
      continue;
    has_elements = has_elements || panta_span_is(line, "$Elements");
    read_section(&file, (panta_span){line.start + 1, line.length - 1});
  }
  if (!has_elements)
    panta_scan_fail(in, "the file ends without an $Elements section: it is truncated, or was saved "
                        "before meshing; mesh with gmsh -2 or gmsh -3 and export it again");
  if (!in->failed && draft->dim >= 2)
    panta_gmsh_assign_groups(&file);
}
