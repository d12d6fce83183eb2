/* One pass of a conformance suite, over one set of parameter values. */
#ifndef PANTA_PLUGIN_TRIAL_H
#define PANTA_PLUGIN_TRIAL_H

#include "plugin/conformance.h"

/* Batches have an odd length, so that a vector loop has a remainder, in rows with room to spare. */
enum { PANTA_TRIAL_COUNT = 301, PANTA_TRIAL_ROW = 320 };
typedef double panta_trial_row[PANTA_TRIAL_ROW];

typedef struct panta_trial {
  panta_instance instance;
  panta_conformance *result;
  panta_pool pool;
  char values[200]; /* the parameters, as text */
  unsigned short seed[3];
  bool reached_a_state; /* of an eos: one of the sampled states was physical */
  double typical_rate;  /* of a rheology's batches */
  int scalar_count;     /* of a source */
  const char *scalar_names[PANTA_MAX_SCALARS];
} panta_trial;

/* Records the property, with the formatted counterexample unless it `holds`. */
panta_finding *panta_trial_check(panta_trial *trial, const char *property, bool holds,
                                 const char *format, ...) __attribute__((format(printf, 4, 5)));

double panta_trial_uniform(panta_trial *trial, double lower, double upper);
void panta_trial_fill(panta_trial *trial, double *row, double lower, double upper);

/* Fills a result's row with a mark; the check finds the mark intact from `count` on. */
void panta_trial_mark(double *row);
bool panta_trial_is_marked(double value);
void panta_trial_check_extent(panta_trial *trial, const double *row, int count);

/* Compares an entry of a long batch with what a batch of that entry alone gave. */
void panta_trial_check_alone(panta_trial *trial, double in_batch, double alone, double scale);

void panta_trial_eos(panta_trial *trial);
void panta_trial_flux(panta_trial *trial);
void panta_trial_limiter(panta_trial *trial);
void panta_trial_rheology(panta_trial *trial);
/* `fields` is [parameter][component][point], as in the batches of these kinds. */
void panta_trial_meshmotion(panta_trial *trial, const double *const *const *fields);
void panta_trial_bc(panta_trial *trial, const double *const *const *fields);
void panta_trial_source(panta_trial *trial, const double *const *const *fields);

#endif
