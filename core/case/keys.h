/* The keys of a case. These tables drive the checks, the settings and the reference page. */
#ifndef PANTA_CASE_KEYS_H
#define PANTA_CASE_KEYS_H

#include "case/case.h"
#include "case/words.h"

typedef struct panta_vector {
  int length; /* 0 if absent */
  double value[3];
} panta_vector;

/* Items sorted by name, which is the first member of each. */
typedef struct panta_map {
  int count;
  void *items;
} panta_map;

typedef enum panta_key_type {
  PANTA_KEY_NUMBER,       /* double */
  PANTA_KEY_WHOLE,        /* double */
  PANTA_KEY_BOOLEAN,      /* bool */
  PANTA_KEY_TEXT,         /* const char * */
  PANTA_KEY_PATH,         /* const char * */
  PANTA_KEY_CHOICE,       /* int, a position in `choices` */
  PANTA_KEY_CHOICES,      /* bool [position in `choices`] */
  PANTA_KEY_NAMES,        /* panta_names */
  PANTA_KEY_VECTOR,       /* panta_vector */
  PANTA_KEY_SCALAR_FIELD, /* panta_field */
  PANTA_KEY_VECTOR_FIELD,
  PANTA_KEY_STATE_FIELD,
  PANTA_KEY_SCALARS_FIELD, /* a value for each of the case's scalars */
  PANTA_KEY_PLUGIN,        /* panta_instance */
  PANTA_KEY_SOURCES,       /* panta_map of panta_source_term, in the case's order */
  PANTA_KEY_TABLE,         /* nothing: its `members` lie in the same struct as it does */
  PANTA_KEY_MAP            /* panta_map; `members` is the one key that describes an item */
} panta_key_type;

struct panta_draft;

typedef struct panta_key {
  const char *name, *help;
  panta_key_type type;
  size_t offset; /* of the value, in the draft or in a map's item */
  panta_presence presence;
  double fallback;           /* also what an absent optional number reads as */
  const char *fallback_name; /* of a choice or a plugin */
  unsigned bounds;
  double lower, upper;
  const char *const *choices;
  int choice_count;
  bool or_scalars; /* the names of the case's scalars follow the choices */
  bool or_earlier; /* { from = FOLDER } may stand for the state */
  panta_kind kind;
  const struct panta_key *members; /* end at an entry without a name */
  size_t item_size;
  /* Optional. Runs once the value is read, for what the later keys depend on. */
  panta_status (*then)(struct panta_draft *draft, panta_error *error);
} panta_key;

typedef struct panta_line_draft {
  const char *name, *reference;
  panta_vector from, to;
  double points;
} panta_line_draft;

typedef struct panta_point_draft {
  const char *name;
  panta_vector position;
} panta_point_draft;

/* A case, with the values that reach it only through further checks. Absent numbers are NaN. */
typedef struct panta_draft {
  panta_case setup;
  panta_vector lower, upper, cells, gravity;
  double E, nu, mu, tau1, kappa, tau2;
  int variables, solver, waves;
  double order, picard, max_steps, steady;
  panta_map scalars, sources, boundaries, lines, probes, tracers, moments;
  panta_names forces, fluxes, surfaces;
} panta_draft;

extern const panta_key panta_case_key, panta_mesh_velocity_key, panta_entering_scalars_key,
    panta_earlier_run_key;

/* A plugin's parameter as a key. */
panta_key panta_key_from_param(const panta_param *param);

/* Such as "at least 0.5 and at most 1"; empty without bounds. */
panta_words panta_key_describe_bounds(const panta_key *key);

#endif
