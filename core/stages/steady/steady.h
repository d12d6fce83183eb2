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
  double change;        /* the furthest that it has been from its values at this span's start */
  double speed;         /* the last span's change, over its steps */
  double decay;         /* of the speed, in a step, between the last two spans */
  double range, widest; /* at the last span's end, and at any */
  double weight;        /* 1 / the range that counts; 0 while it is not judged */
} panta_trend;

/* What the material exchanges with the outside, at present. */
typedef struct panta_exchange {
  bool is_open, has_friction, does_work;
  bool conducts_heat, heats_at_walls, has_heat_sources;
  double rho_range; /* of what enters, about the density that was there at first */
} panta_exchange;

typedef struct panta_search_memory {
  double steps;                       /* of the run, when this was last brought up to date */
  double span_start, span, last_span; /* in steps */
  double first_step;                  /* of the search */
  double residual, worst_field;
  double bound, last_bound;        /* the last two residuals; 1 where no decay bears them out */
  double mean_p;                   /* at the span's start */
  double least_residual, least_at; /* and its step */
  double local_start, needs_time;  /* the step at which local ones began, or 0; whether none can */
  double mass, energy;             /* the totals that they keep */
  double cycle_start, window, cycle_speed; /* of the extrapolation */
  double leeway, rho_leeway,
      speed_leeway;  /* of the limiter: as a share of the ranges, and in them */
  double calm_speed; /* from which the change has grown; or INFINITY */
  panta_trend trend[PANTA_MOST_JUDGED];
} panta_search_memory;

enum { PANTA_MOST_WATCHED = PANTA_MAX_VARIABLES + 1 + PANTA_MAX_SCALARS };

/* An array of a judged field. */
typedef struct panta_watched {
  int field;
  double *const *values; /* follows the swaps of the state */
  double *anchor;        /* the values at the span's start */
} panta_watched;

typedef struct panta_local_steps {
  double *rate, *wanted, *spread; /* 1 / step, at the vertices; and room to find it anew */
  double *own;                    /* the same, at the cells */
  double *pace, *cell_volume, *vertex_mass;
  double dt, longest;  /* the shortest step, and the longest */
  double inverse_size; /* the largest sqrt(pace) / r, which diffusion feels */
} panta_local_steps;

enum { PANTA_KEPT_STATES = 8 };

/* An evolved array, and its past. */
typedef struct panta_kept_states {
  double **now, *state[PANTA_KEPT_STATES];
  int field; /* that it is judged as, or -1 */
  panta_index owned, count;
} panta_kept_states;

struct panta_search {
  panta_search_memory memory;
  double *record; /* the memory, for checkpoints */
  panta_exchange exchange;
  panta_local_steps local;
  panta_kept_states *kept;
  int kept_count, watched_count;
  panta_watched watched[PANTA_MOST_WATCHED];
  double rest_time; /* from which the case's functions of time stand still */
  double initial_rho_range;
  bool starts_uniform, has_told_of_stall;
};

/* search.c */
panta_status panta_search_create(panta_solver *solver, panta_error *error);
void panta_search_resume(panta_solver *solver);
/* Of the next step. */
bool panta_search_takes_local_steps(const panta_solver *solver);
/* Gives the limiter more leeway, if chatter of this size may be its own. Tells whether it has. */
bool panta_search_calm_limiter(panta_solver *solver, double chatter);
/* Follows each step. Sets the progress's `residual` and `is_steady`. */
void panta_search_note_step(panta_solver *solver);

/* residual.c */
void panta_residual_declare(panta_solver *solver);
void panta_residual_begin(panta_solver *solver);
/* Forgets the past spans, and starts one from a state that has leapt by this share of a range. */
void panta_residual_note_leap(panta_solver *solver, double size);
/* Returns whether a span has ended with this step, and given a new residual. */
bool panta_residual_note_step(panta_solver *solver);

/* local_steps.c */
void panta_local_steps_declare(panta_solver *solver);
/* Sets step.pace, anew if need be, and returns the dt that it multiplies. */
double panta_local_steps_plan(panta_solver *solver);
/* From the stored rates. */
void panta_local_steps_derive(panta_solver *solver);
/* Before and after the stages. */
void panta_local_steps_swap_volumes(panta_solver *solver);

/* extrapolation.c. It is declared after all evolved fields. */
void panta_extrapolation_declare(panta_solver *solver);
void panta_extrapolation_begin(panta_solver *solver);
/* Returns the size of the leap that it has taken, as a share of a range, or 0. */
double panta_extrapolation_note_step(panta_solver *solver);

/* totals.c: the mass and energy of a closed domain are noted in `now`, and restored in `next`. */
void panta_totals_note(panta_solver *solver);
void panta_totals_restore(panta_solver *solver);

/* exchange.c */
panta_exchange panta_survey_exchange(const panta_solver *solver);
/* Whether nothing but the friction of a slow flow changes the energy of a closed domain. */
bool panta_only_friction_heats(const panta_solver *solver);
/* Why the search needs true time steps, or NULL: by its settings alone, and for any reason. */
const char *panta_scheme_needs_time(const panta_solver *solver);
const char *panta_find_need_of_time(const panta_solver *solver);

#endif
