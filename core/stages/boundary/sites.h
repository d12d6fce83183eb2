/* Points of one patch, on their way to its plugin. */
#ifndef PANTA_STAGES_BOUNDARY_SITES_H
#define PANTA_STAGES_BOUNDARY_SITES_H

#include "stages/stages.h"

typedef double panta_site_row[PANTA_FACE_CHUNK];

typedef struct panta_sites {
  int count;
  panta_site_row position[3], normal[3], mesh_velocity[3];
  panta_site_row initial[PANTA_STATE_WIDTH], state[PANTA_STATE_WIDTH];
  panta_site_row heat_flux;
} panta_sites;

static inline int panta_chunk_from(panta_index first, panta_index count) {
  return count - first < PANTA_FACE_CHUNK ? count - first : PANTA_FACE_CHUNK;
}

/* Adds a point of a face, with the primitive variables w inside, or with those of its cell. */
void panta_add_site(const panta_solver *solver, panta_sites *to, panta_index face,
                    const double position[3], const double *w, double p);
void panta_add_present_site(const panta_solver *solver, panta_sites *to, panta_index face,
                            const double position[3], double p);
/* Starts the list anew with these faces' nodes. */
void panta_list_nodes(const panta_solver *solver, panta_sites *to, const panta_index *faces,
                      int count);

/* Turns the states inside into those outside. Of an opening, it adds what enters where the plugin
 * does not say. May fail on some ranks only. */
panta_status panta_ask_plugin(const panta_solver *solver, const panta_patch *patch, panta_sites *at,
                              double time, panta_error *error);
panta_status panta_check_sites(const panta_solver *solver, const panta_patch *patch,
                               const panta_sites *at, double time, panta_error *error);

#endif
