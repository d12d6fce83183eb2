/* A boundary condition: a rule that says which quantities are imposed, and their values. */
#ifndef PANTA_BC_H
#define PANTA_BC_H

#include <panta/plugin.h>

typedef enum panta_bc_surface {
  PANTA_BC_OPEN,   /* material passes; the boundary state stands outside the numerical flux */
  PANTA_BC_CLOSED, /* no material passes */
  PANTA_BC_FREE    /* the boundary moves with the material, and bears only its pressure */
} panta_bc_surface;

/* The part of the boundary state's velocity that the boundary cells must take. */
typedef enum panta_bc_velocity {
  PANTA_BC_ANY_VELOCITY,
  PANTA_BC_NORMAL_VELOCITY,
  PANTA_BC_WHOLE_VELOCITY
} panta_bc_velocity;

typedef enum panta_bc_pressure {
  PANTA_BC_ANY_PRESSURE, /* follows from the boundary state's normal velocity */
  PANTA_BC_FIXED_PRESSURE,
  PANTA_BC_RADIATING_PRESSURE, /* no sound comes in */
  PANTA_BC_TOTAL_PRESSURE,     /* the state is that of a reservoir at rest */
  PANTA_BC_FAR_PRESSURE        /* the state lies far outside, and only its waves come in */
} panta_bc_pressure;

typedef struct panta_bc_rule {
  panta_bc_surface surface;
  panta_bc_velocity velocity;
  panta_bc_pressure pressure;
  bool fixed_temperature; /* of a boundary that is not open; otherwise heat_flux holds */
} panta_bc_rule;

/* Points on the boundary. Each array is [component][point]. */
typedef struct panta_bc_batch {
  int count;
  double time;
  const double *position[3];
  const double *normal[3];        /* outward, of unit length */
  const double *mesh_velocity[3]; /* of the boundary itself */
  /* field[n][component][point] is parameter n; field[n] is NULL if that is absent or no field. */
  const double *const *const *field;
  const double *initial[PANTA_STATE_WIDTH]; /* the state at the start of the run */
  double *state[PANTA_STATE_WIDTH]; /* arrives as the inner state; overwrite what is imposed */
  /* The heat that is conducted into the material, per area and time. It arrives as zero, and counts
   * where the surface is not open and its temperature is not fixed. */
  double *heat_flux;
} panta_bc_batch;

/* On an open surface the core imposes only what the characteristics admit, face by face. Where the
 * pressure is not ANY, what enters has the state's rho, or else its T, or else the initial entropy;
 * and the state's velocity, or else the initial one. "Else" means that state() leaves it alone.
 * With ANY pressure, a T in place of rho holds at the pressure inside.
 *
 * The core adds the parameter `mesh_velocity` to every condition whose surface is not free. */
typedef struct panta_bc {
  panta_plugin plugin;
  panta_bc_rule (*rule)(const void *self);
  void (*state)(const void *self, const panta_bc_batch *batch);
} panta_bc;

#endif
