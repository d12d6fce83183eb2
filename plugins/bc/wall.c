#include <panta/bc.h>

enum { VELOCITY, TEMPERATURE, HEAT_FLUX };

static const panta_param params[] = {
    [VELOCITY] = {.name = "velocity",
                  .help = "its sliding; the part along the normal is ignored",
                  .type = PANTA_VECTOR_FIELD,
                  .presence = PANTA_DEFAULTED},
    [TEMPERATURE] = {.name = "T",
                     .help = "its temperature; without T and heat_flux, the wall is adiabatic",
                     .type = PANTA_SCALAR_FIELD,
                     .presence = PANTA_OPTIONAL,
                     .bounds = PANTA_ABOVE},
    [HEAT_FLUX] = {.name = "heat_flux",
                   .help = "the heat that it gives to the material, per area and time",
                   .type = PANTA_SCALAR_FIELD,
                   .presence = PANTA_OPTIONAL},
    {0}};

typedef struct wall {
  bool has_temperature;
} wall;

static const char *setup(void *instance, const panta_argument *arguments) {
  ((wall *)instance)->has_temperature = arguments[TEMPERATURE].given;
  return arguments[TEMPERATURE].given && arguments[HEAT_FLUX].given
             ? "give T or heat_flux, not both"
             : NULL;
}

static panta_bc_rule rule(const void *self) {
  return (panta_bc_rule){.surface = PANTA_BC_CLOSED,
                         .velocity = PANTA_BC_WHOLE_VELOCITY,
                         .fixed_temperature = ((const wall *)self)->has_temperature};
}

static void state(const void *self, const panta_bc_batch *batch) {
  const double *const *sliding = batch->field[VELOCITY];
  for (int i = 0; i < batch->count; i++) {
    double through = 0;
    for (int k = 0; k < 3; k++)
      through += sliding[k][i] * batch->normal[k][i];
    for (int k = 0; k < 3; k++)
      batch->state[PANTA_VELOCITY + k][i] =
          batch->mesh_velocity[k][i] + sliding[k][i] - through * batch->normal[k][i];
    if (((const wall *)self)->has_temperature)
      batch->state[PANTA_T][i] = batch->field[TEMPERATURE][0][i];
    if (batch->field[HEAT_FLUX])
      batch->heat_flux[i] = batch->field[HEAT_FLUX][0][i];
  }
}

const panta_plugin *panta_entry(void) {
  static const panta_bc descriptor = {
      .plugin = {PANTA_DESCRIBE(PANTA_BC, panta_bc), .name = "wall",
                 .description = "a wall to which the material sticks", .params = params,
                 .instance_size = sizeof(wall), .setup = setup},
      .rule = rule,
      .state = state};
  return &descriptor.plugin;
}
