/* The search for a steady flow. All is collective. */
#ifndef PANTA_STAGES_STEADY_STEADY_H
#define PANTA_STAGES_STEADY_STEADY_H

#include "stages/stages.h"

/* What is judged, each against its own range. The scalars follow. */
enum {
  PANTA_JUDGED_VELOCITY,
  PANTA_JUDGED_P,
  PANTA_JUDGED_RHO,
  PANTA_JUDGED_A,
  PANTA_JUDGED_J,
  PANTA_JUDGED_SCALARS,
  PANTA_MOST_JUDGED = PANTA_JUDGED_SCALARS + PANTA_MAX_SCALARS
};

/* One field, over the spans of steps. Checkpoints keep these as a row of numbers. */
typedef struct panta_trend {
  double change; /* the furthest that it has been from its values at this span's start */
  double speed;  /* the last span's change, over its steps */
  double decay;  /* of the speed, in a step, between the last two spans */
  double widest; /* of its ranges so far */
} panta_trend;

typedef struct panta_search_memory {
  double steps;                       /* of the run, when this was last brought up to date */
  double span_start, span, last_span; /* in steps */
  double spans, first_step;           /* since the search began */
  double residual, last_residual, worst_field;
  double mean_p;                   /* at the span's start */
  double least_residual, least_at; /* and its step */
  panta_trend trend[PANTA_MOST_JUDGED];
} panta_search_memory;

enum { PANTA_MOST_WATCHED = PANTA_MAX_VARIABLES + 1 + PANTA_MAX_SCALARS };

/* An array of a judged field. */
typedef struct panta_watched {
  int field;
  double *const *values; /* follows the swaps of the state */
  double *anchor;        /* the values at the span's start */
} panta_watched;

struct panta_search {
  panta_search_memory memory;
  double *record; /* the memory, for checkpoints */
  int watched_count;
  panta_watched watched[PANTA_MOST_WATCHED];
  double rest_time; /* from which the case's functions of time stand still */
  double initial_rho_range;
  bool has_told_of_stall;
};

/* search.c */
panta_status panta_search_create(panta_solver *solver, panta_error *error);
void panta_search_resume(panta_solver *solver);
/* Follows each step. Sets the progress's `residual` and `is_steady`. */
void panta_search_note_step(panta_solver *solver);

/* residual.c */
void panta_residual_declare(panta_solver *solver);
/* Forgets the past spans, and starts one from the present state. */
void panta_residual_begin(panta_solver *solver);
/* Returns whether a span has ended with this step, and given a new residual. */
bool panta_residual_note_step(panta_solver *solver);

/* exchange.c: what the material exchanges with the outside, at present. */
typedef struct panta_exchange {
  bool is_open;
  bool conducts_heat, has_heat_sources;
  bool heats_at_walls;
  double rho_range; /* of what enters, about the density that was there at first */
} panta_exchange;

panta_exchange panta_survey_exchange(const panta_solver *solver);
/* Whether nothing but the friction of a slow flow changes the energy of a closed domain. */
bool panta_only_friction_heats(const panta_solver *solver, const panta_exchange *exchange);

#endif
