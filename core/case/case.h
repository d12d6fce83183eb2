/* A case file, read and checked. This folder is the only one that knows Lua. */
#ifndef PANTA_CASE_CASE_H
#define PANTA_CASE_CASE_H

#include "plugin/registry.h"
#include "stages/solver.h"

/* What `output.fields` may list. */
typedef enum panta_output_field {
  PANTA_FIELD_RHO,
  PANTA_FIELD_VELOCITY,
  PANTA_FIELD_P,
  PANTA_FIELD_T,
  PANTA_FIELD_A,
  PANTA_FIELD_J,
  PANTA_FIELD_MACH,
  PANTA_FIELD_VORTICITY,
  PANTA_FIELD_STRESS,
  PANTA_FIELD_VON_MISES,
  PANTA_FIELD_HEAT_FLUX,
  PANTA_FIELD_DISPLACEMENT,
  PANTA_FIELD_PLASTIC_STRAIN,
  PANTA_FIELD_COUNT
} panta_output_field;

/* The case's scalars follow: scalar k is the field PANTA_FIELD_COUNT + k. */
enum { PANTA_MOST_FIELDS = PANTA_FIELD_COUNT + PANTA_MAX_SCALARS };

extern const char *const panta_output_field_names[PANTA_FIELD_COUNT];

static inline const char *panta_output_field_name(const panta_problem *problem, int field) {
  return field < PANTA_FIELD_COUNT ? panta_output_field_names[field]
                                   : problem->scalars[field - PANTA_FIELD_COUNT].name;
}

typedef struct panta_line {
  const char *name; /* safe as a file name, and not that of another result file */
  double from[3], to[3];
  int points;
  const char *reference; /* path of a CSV file, or NULL */
} panta_line;

typedef struct panta_named_point {
  const char *name;
  double position[3];
} panta_named_point;

/* A named part of the boundary. */
typedef struct panta_face_set {
  const char *name;
  panta_index count;
  const panta_index *faces; /* positions in the mesh's boundary_cell */
  double pivot[3];          /* of a moment */
} panta_face_set;

/* Lines, probes, tracers and moments are sorted by name. */
typedef struct panta_output_plan {
  double every, checkpoint_every, average_from; /* INFINITY where absent */
  bool fields[PANTA_MOST_FIELDS];
  bool report;
  int line_count, probe_count, tracer_count, force_count, moment_count, flux_count, surface_count;
  panta_line *lines;
  panta_named_point *probes, *tracers;
  panta_face_set *forces, *moments, *fluxes, *surfaces;
} panta_output_plan;

/* One effective setting as text, such as {"scheme.limiter", "mc"}. */
typedef struct panta_setting {
  const char *key, *value;
} panta_setting;

typedef struct panta_case {
  const char *path, *name; /* the name is the file's, without folder and ".lua" */
  panta_mesh_recipe recipe;
  panta_mesh mesh;
  panta_problem problem;
  double mu, kappa;         /* as the case gave them; 0 where absent */
  const char *initial_from; /* the folder of an earlier run, or NULL */
  panta_field exact;
  double stop;
  int64_t max_steps; /* INT64_MAX where absent */
  panta_output_plan output;
  int setting_count;
  panta_setting *settings;

  struct panta_script *script;
  panta_pool pool;
} panta_case;

/* Runs the script with `assignments` ("name=value"), checks every key, sets up the plugins, makes
 * the mesh and binds the boundaries to it. The case borrows the registry. */
panta_status panta_case_load(const char *path, int assignment_count, const char *const *assignments,
                             const panta_registry *registry, panta_case **loaded,
                             panta_error *error);
void panta_case_free(panta_case *loaded);

/* panta_solver_create(), without entering the case's folder anew for each call of its functions. */
panta_status panta_case_create_solver(panta_case *setup, panta_solver **solver, panta_error *error);

#endif
