/* Finds density that pressure and heat do not explain. Without heat from outside, entropy cannot
 * fall below the least that was there at the start or has entered, and only dissipation can raise
 * it above the greatest. */
#ifndef PANTA_HEALTH_DENSITY_H
#define PANTA_HEALTH_DENSITY_H

#include "health/isentrope.h"
#include "stages/solver.h"

typedef struct panta_density_watch {
  const panta_problem *problem;
  const panta_mesh *mesh;
  panta_solver *solver;
  bool is_heated; /* from outside, so that any density may be right */
  panta_envelope known;
  double least_p, most_p;      /* at any look */
  double speed, speed_squares; /* the largest so far; the sum of each step's largest, squared */
  double known_until;          /* the time up to which `known` holds what has entered */
} panta_density_watch;

/* All are collective. */
void panta_density_watch_create(const panta_problem *problem, const panta_mesh *mesh,
                                panta_solver *solver, panta_density_watch *watch);
/* Takes the present state as right. */
void panta_density_watch_admit_state(panta_density_watch *watch);
void panta_density_watch_note_step(panta_density_watch *watch);
bool panta_density_is_unexplained(panta_density_watch *watch, panta_error *finding);

/* Admits the states that this rank's openings have imposed since `known_until`. */
void panta_admit_entered_states(const panta_density_watch *watch, panta_envelope *envelope);

#endif
