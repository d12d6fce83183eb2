/* What every panta plugin has in common. A plugin is a shared object that defines panta_entry(). */
#ifndef PANTA_PLUGIN_H
#define PANTA_PLUGIN_H

#include <math.h>
#include <stdbool.h>
#include <stddef.h>

#define PANTA_ABI 1

typedef enum panta_kind {
  PANTA_EOS = 1,
  PANTA_FLUX,
  PANTA_LIMITER,
  PANTA_MESHMOTION,
  PANTA_BC,
  PANTA_SOURCE,
  PANTA_RHEOLOGY
} panta_kind;

/* Fields are functions of position and time; bc, meshmotion and source plugins may take them. */
typedef enum panta_type {
  PANTA_NUMBER,
  PANTA_TEXT,
  PANTA_SCALAR_FIELD,
  PANTA_VECTOR_FIELD,
  PANTA_STATE_FIELD
} panta_type;

typedef enum panta_presence { PANTA_REQUIRED, PANTA_DEFAULTED, PANTA_OPTIONAL } panta_presence;

/* The bounds that hold for a number or a scalar field; combine a lower and an upper with `|`. */
enum { PANTA_ABOVE = 1, PANTA_AT_LEAST = 2, PANTA_BELOW = 4, PANTA_AT_MOST = 8 };

typedef struct panta_param {
  const char *name;
  const char *help;
  panta_type type;
  panta_presence presence;
  double fallback; /* with PANTA_DEFAULTED; every component of a vector field gets it */
  unsigned bounds;
  double lower, upper;
} panta_param;

/* What the case gave for one parameter, already checked against its type and bounds. */
typedef struct panta_argument {
  bool given;
  double number; /* the fallback if not given */
  const char *text;
} panta_argument;

/* The components of a state. Pressure is relative to the case's p_ref; A is stored by rows. */
enum {
  PANTA_RHO,
  PANTA_P,
  PANTA_VELOCITY,
  PANTA_A = PANTA_VELOCITY + 3,
  PANTA_J = PANTA_A + 9,
  PANTA_T = PANTA_J + 3,
  PANTA_STATE_WIDTH
};

/* In a case with scalars, a state field has more components: scalar k is PANTA_SCALARS + k. */
enum { PANTA_SCALARS = PANTA_STATE_WIDTH };

/* The first member of each kind's descriptor. Descriptors and batches grow only at their end. */
typedef struct panta_plugin {
  int abi;
  panta_kind kind;
  size_t size; /* of the whole descriptor */
  const char *name;
  const char *description;
  const panta_param *params; /* ends at an entry without a name; may be NULL */

  /* The core hands setup() this many zeroed bytes, and later passes them on as `self`. */
  size_t instance_size;
  /* Optional. `arguments` follow `params`. Returns NULL, or why the values are refused. */
  const char *(*setup)(void *instance, const panta_argument *arguments);
  /* Optional. Frees what setup() allocated. */
  void (*release)(void *instance);
} panta_plugin;

#define PANTA_DESCRIBE(kind_, type) .abi = PANTA_ABI, .kind = (kind_), .size = sizeof(type)

#if defined(__GNUC__)
__attribute__((visibility("default")))
#endif
const panta_plugin *
panta_entry(void);

/* Put before a function whose loop should use the widest vectors that the running CPU has. */
#ifndef PANTA_VECTORISED
#if defined(__x86_64__) && defined(__GLIBC__) && defined(__GNUC__) && !defined(__clang__)
#define PANTA_VECTORISED __attribute__((target_clones("avx512f", "avx2", "default")))
#else
#define PANTA_VECTORISED
#endif
#endif

/* Unlike fmin and fmax, these compile to one vector instruction. */
static inline double panta_min(double a, double b) {
  return a < b ? a : b;
}

static inline double panta_max(double a, double b) {
  return a > b ? a : b;
}

#endif
