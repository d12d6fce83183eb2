/* Phrases for messages and settings. */
#ifndef PANTA_CASE_WORDS_H
#define PANTA_CASE_WORDS_H

#include "base/error.h"

/* Too long a phrase is cut short. */
typedef struct panta_words {
  char text[512];
} panta_words;

panta_words panta_words_format(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Appends an item to a list that commas separate. */
void panta_words_append(panta_words *list, const char *item);

/* With as few digits as give the number back. */
panta_words panta_words_number(double value);

/* Such as "{ 0, -9.81 }". */
panta_words panta_words_vector(const double *values, int count);

typedef struct panta_names {
  int count;
  const char **names;
} panta_names;

/* The name's position, or -1. */
int panta_names_find(panta_names valid, const char *name);

/* Fails with "WHERE: unknown NOUN 'name'", the nearest valid name and the list of them. */
panta_status panta_names_refuse(panta_names valid, const char *where, const char *noun,
                                const char *name, panta_error *error);

#endif
