/* A metal that flows at the von Mises stress yield + hardening * plastic strain, at any rate. */
#include <panta/rheology.h>

typedef struct metal {
  double yield, hardening;
} metal;

enum { YIELD, HARDENING };
static const panta_param params[] = {
    [YIELD] = {"yield", "stress at which it first flows, in a tensile test", .bounds = PANTA_ABOVE},
    [HARDENING] = {"hardening", "rise of that stress with the plastic strain",
                   .presence = PANTA_DEFAULTED, .bounds = PANTA_AT_LEAST},
    {0}};

static const char *setup(void *instance, const panta_argument *arguments) {
  *(metal *)instance = (metal){arguments[YIELD].number, arguments[HARDENING].number};
  return NULL;
}

static void flow_stress(const void *self, const panta_flow_stress_batch *batch) {
  const metal m = *(const metal *)self;
  for (int i = 0; i < batch->count; i++) {
    batch->stress[i] = m.yield + m.hardening * batch->plastic_strain[i];
    batch->by_strain[i] = m.hardening;
    batch->by_rate[i] = 0;
  }
}

const panta_plugin *panta_entry(void) {
  static const panta_rheology descriptor = {
      .plugin = {PANTA_DESCRIBE(PANTA_RHEOLOGY, panta_rheology), .name = "von_mises",
                 .description = "a metal that yields, and hardens linearly", .params = params,
                 .instance_size = sizeof(metal), .setup = setup},
      .flow_stress = flow_stress};
  return &descriptor.plugin;
}
