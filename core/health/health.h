/* Watches a run, and warns if it has gone wrong. It changes no result. All is collective but for
 * freeing. */
#ifndef PANTA_HEALTH_HEALTH_H
#define PANTA_HEALTH_HEALTH_H

#include "health/density.h"
#include "health/tangling.h"

enum {
  PANTA_FOUND_REJECTIONS,
  PANTA_FOUND_DENSITY,
  PANTA_FOUND_TANGLING,
  PANTA_FOUND_SHARP_LAYER,
  PANTA_FOUND_UNDAMPED_SOUND,
  PANTA_FINDINGS
};

/* The warning of each kind, or an empty message. A run gives each once. */
typedef struct panta_findings {
  panta_error of[PANTA_FINDINGS];
} panta_findings;

typedef struct panta_health {
  const panta_problem *problem;
  const panta_mesh *mesh;
  panta_solver *solver;
  panta_findings *findings;
  panta_density_watch density;
  panta_tangling_watch tangling;
  int64_t first_step, next_look, rejected_steps;
  double recent_rejections;
  double step_at_look; /* dt at the last look at the mesh */
  bool has_seen_layers;
  panta_pool pool;
} panta_health;

/* Notes the initial state and mesh. Free the health after a failure too. */
panta_status panta_health_create(const panta_problem *problem, const panta_mesh *mesh,
                                 panta_solver *solver, panta_health *health, panta_error *error);
void panta_health_free(panta_health *health);

/* Call it before the first step. After a restart, it repeats the findings of the earlier part. */
void panta_health_begin(panta_health *health, panta_findings *findings);
void panta_health_note_step(panta_health *health);
void panta_health_end(panta_health *health);

#endif
