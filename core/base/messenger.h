/* What the shared object that holds MPI provides to ranks.c. */
#ifndef PANTA_BASE_MESSENGER_H
#define PANTA_BASE_MESSENGER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct panta_sum_and_max {
  double sum, max;
} panta_sum_and_max;

typedef struct panta_company {
  int rank, count;
  int on_machine, on_processors; /* the ranks that share them with this one, itself included */
} panta_company;

typedef struct panta_messenger {
  bool (*start)(panta_company *company);
  void (*finish)(void);
  void (*combine)(panta_sum_and_max *values, int count);
  void (*sum_integers)(uint64_t *values, int count);
  void (*broadcast)(void *data, size_t bytes, int from);
  /* Sends sizes[r] to rank r, and puts that rank's in its place. */
  void (*trade_sizes)(uint64_t *sizes);
  void (*begin)(bool sends, void *data, size_t bytes, int other);
  void (*poll)(void);
  void (*wait)(void);
} panta_messenger;

extern const panta_messenger panta_messenger_entry;

#endif
