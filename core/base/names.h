/* Hints for a mistyped name. */
#ifndef PANTA_BASE_NAMES_H
#define PANTA_BASE_NAMES_H

/* The candidate with the fewest edits from `name`, ignoring case; NULL if there are none. */
const char *panta_nearest_name(const char *name, const char *const *candidates, int count);

#endif
