/* Johnson and Cook's flow stress (1983):
 *   (A + B strain^n) (1 + C ln(rate / rate0)) (1 - ((T - T_room) / (T_melt - T_room))^m).
 * The second factor is 1 below rate0, and the third is 1 below T_room and 0 above T_melt. */
#include <panta/rheology.h>

/* For n < 1 the slope is infinite at first yield; it is given as that at this strain. */
static const double LEAST_STRAIN = 1e-12;

typedef struct metal {
  double A, B, n, C, rate0, m, T_room, T_melt;
} metal;

enum { A, B, N, C, RATE0, M, T_ROOM, T_MELT };
static const panta_param params[] = {
    [A] = {"A", "stress at which it first flows", .bounds = PANTA_ABOVE},
    [B] = {"B", "modulus of the hardening", .bounds = PANTA_AT_LEAST},
    [N] = {"n", "exponent of the hardening", .bounds = PANTA_ABOVE | PANTA_AT_MOST, .upper = 5},
    [C] = {"C", "sensitivity to the rate", .presence = PANTA_DEFAULTED, .bounds = PANTA_AT_LEAST},
    [RATE0] = {"rate0", "plastic strain rate at which A and B hold", .presence = PANTA_DEFAULTED,
               .fallback = 1, .bounds = PANTA_ABOVE},
    [M] = {"m", "exponent of the thermal softening; absent, there is none",
           .presence = PANTA_OPTIONAL, .bounds = PANTA_ABOVE},
    [T_ROOM] = {"T_room", "temperature at which A and B hold", .presence = PANTA_OPTIONAL,
                .bounds = PANTA_ABOVE},
    [T_MELT] = {"T_melt", "temperature at which no strength is left", .presence = PANTA_OPTIONAL,
                .bounds = PANTA_ABOVE},
    {0}};

static const char *setup(void *instance, const panta_argument *arguments) {
  const bool softens = arguments[M].given;
  if (arguments[T_ROOM].given != softens || arguments[T_MELT].given != softens)
    return "thermal softening needs m, T_room and T_melt; give all three, or none";
  if (softens && arguments[T_MELT].number <= arguments[T_ROOM].number)
    return "T_melt must lie above T_room";
  *(metal *)instance = (metal){.A = arguments[A].number,
                               .B = arguments[B].number,
                               .n = arguments[N].number,
                               .C = arguments[C].number,
                               .rate0 = arguments[RATE0].number,
                               .m = arguments[M].number,
                               .T_room = softens ? arguments[T_ROOM].number : INFINITY,
                               .T_melt = arguments[T_MELT].number};
  return NULL;
}

static double by_heat(const metal *m, double T) {
  if (T <= m->T_room)
    return 1;
  return T >= m->T_melt ? 0 : 1 - pow((T - m->T_room) / (m->T_melt - m->T_room), m->m);
}

static void flow_stress(const void *self, const panta_flow_stress_batch *batch) {
  const metal *m = self;
  for (int i = 0; i < batch->count; i++) {
    const double strain = panta_max(batch->plastic_strain[i], LEAST_STRAIN);
    const double rate = batch->plastic_rate[i], secant = m->B * pow(strain, m->n - 1);
    const bool is_fast = rate > m->rate0;
    const double hardened = m->A + secant * batch->plastic_strain[i];
    const double by_speed = is_fast ? 1 + m->C * log(rate / m->rate0) : 1;
    const double softened = by_heat(m, batch->T[i]);
    batch->stress[i] = hardened * by_speed * softened;
    batch->by_strain[i] = m->n * secant * by_speed * softened;
    batch->by_rate[i] = is_fast ? hardened * m->C / rate * softened : 0;
  }
}

const panta_plugin *panta_entry(void) {
  static const panta_rheology descriptor = {
      .plugin = {PANTA_DESCRIBE(PANTA_RHEOLOGY, panta_rheology), .name = "johnson_cook",
                 .description = "a metal that hardens with strain and rate, and softens with heat",
                 .params = params, .instance_size = sizeof(metal), .setup = setup},
      .flow_stress = flow_stress};
  return &descriptor.plugin;
}
