/* A field is declared once. Its memory, its ghosts at a start, its place in checkpoints and its
 * part in the step's transaction follow from that. */
#ifndef PANTA_STAGES_FIELDS_REGISTRY_H
#define PANTA_STAGES_FIELDS_REGISTRY_H

#include "stages/solver.h"

/* The parts of a step, as bits. */
typedef enum panta_phase {
  PANTA_IN_MESH_VELOCITY = 1,
  PANTA_IN_MOVE = 2,
  PANTA_IN_TRANSPORT = 4,
  PANTA_IN_INTERPOLATE = 8,
  PANTA_IN_PRESSURE = 16,
  PANTA_IN_CORRECT = 32,
  PANTA_IN_RECOVERY = 64,
  PANTA_IN_PICARD = PANTA_IN_INTERPOLATE | PANTA_IN_PRESSURE
} panta_phase;

typedef enum panta_role {
  PANTA_DERIVED, /* lasts, and follows from the stored fields */
  PANTA_STORED,  /* goes into checkpoints */
  PANTA_EVOLVED, /* stored too. A step writes `next`, which takes its place if the step is accepted.
                  */
  PANTA_SCRATCH  /* borrows its memory for its phases, and is undefined outside them */
} panta_role;

typedef struct panta_declaration {
  const char *name; /* a stored one keeps its meaning in every release */
  panta_record_location location;
  panta_role role;
  double **values; /* where the array's address is kept. One that is set already is adopted. */
  double **next;
  unsigned phases;
  bool is_vector;   /* then there is an array for each axis: name_x, name_y, name_z */
  bool is_rare;     /* many runs never write it, and until then it takes no memory */
  bool is_optional; /* a checkpoint may lack it */
  size_t length;    /* if it is not one value for each entity */
} panta_declaration;

enum { PANTA_MAX_FIELDS = 1024 };

/* Memory that scratch fields take turns in. */
typedef struct panta_room {
  double *values;
  size_t length;
  unsigned phases;
} panta_room;

typedef struct panta_field_registry {
  const panta_mesh *mesh;
  panta_pool *pool;
  panta_phase phase;
  int count, room_count;
  panta_declaration field[PANTA_MAX_FIELDS]; /* one for each array */
  panta_room room[PANTA_MAX_FIELDS];
  panta_record records[PANTA_MAX_FIELDS];
} panta_field_registry;

/* Allocates the field, zeroed. A failure shows in the pool. */
void panta_declare(panta_field_registry *fields, panta_declaration field);
/* After `values`, any further members follow by name. */
#define PANTA_DECLARE(solver, name_, location_, role_, ...)                                        \
  panta_declare(&(solver)->fields, (panta_declaration){.name = (name_),                            \
                                                       .location = PANTA_AT_##location_,           \
                                                       .role = PANTA_##role_,                      \
                                                       .values = __VA_ARGS__})

/* Hands the scratch memory to the fields of this phase. With PANTA_POISON, as under the address
 * sanitizer, those that were not in use before are filled with NaN. */
void panta_begin_phase(panta_field_registry *fields, panta_phase phase);

/* Swaps each evolved field with its `next`. */
void panta_swap_evolved(panta_field_registry *fields);

/* Collective. Gives the ghosts their owners' values, in all stored fields. */
void panta_share_stored(const panta_field_registry *fields);

/* Between steps: gives the system the memory that only a step needs. */
void panta_forget_transient(const panta_field_registry *fields);

/* The stored fields; valid until the next swap. */
const panta_record *panta_list_stored(panta_field_registry *fields, int *count);

#endif
