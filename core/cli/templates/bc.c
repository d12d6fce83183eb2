/* A boundary condition for panta. It starts as a wall without friction. */
#include <panta/bc.h>

/* Which parts of the boundary state the core imposes. */
static panta_bc_rule rule(const void *self) {
  (void)self;
  return (panta_bc_rule){.surface = PANTA_BC_CLOSED,
                         .velocity = PANTA_BC_NORMAL_VELOCITY,
                         .pressure = PANTA_BC_ANY_PRESSURE};
}

/* batch->state arrives as the inner state. Here it loses its velocity through the wall. */
static void state(const void *self, const panta_bc_batch *batch) {
  (void)self;
  double *const *velocity = &batch->state[PANTA_VELOCITY];
  for (int i = 0; i < batch->count; i++) {
    double through = 0;
    for (int k = 0; k < 3; k++)
      through += (velocity[k][i] - batch->mesh_velocity[k][i]) * batch->normal[k][i];
    for (int k = 0; k < 3; k++)
      velocity[k][i] -= through * batch->normal[k][i];
  }
}

const panta_plugin *panta_entry(void) {
  static const panta_bc descriptor = {.plugin = {PANTA_DESCRIBE(PANTA_BC, panta_bc),
                                                 .name = "@NAME@",
                                                 .description = "a boundary condition"},
                                      .rule = rule,
                                      .state = state};
  return &descriptor.plugin;
}
