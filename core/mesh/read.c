#include "mesh/source.h"

panta_status panta_source_read_file(const char *path, panta_source_mesh *source,
                                    panta_error *error) {
  *source = (panta_source_mesh){0};
  return PANTA_FAIL(error, PANTA_BAD_INPUT, "%s: mesh files cannot be read yet", path);
}
