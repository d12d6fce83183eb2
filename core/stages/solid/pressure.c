/* The vertices' equation: the volume that the displacement gives each is that which its pressure
 * and heat ask for. With s = ln(volume ratio) and K = rho c^2,
 *   ds = -(dp - dQ / (volume dE1/dp)) / K,
 * by the midpoint rule. In this form nothing is lost to rounding, however large K is. */
#include "kernels/thermodynamics.h"
#include "stages/solid/body.h"

enum { CHUNK = PANTA_EOS_CHUNK };

typedef struct pressure_job {
  const panta_solid *solid;
  double *residual;
} pressure_job;

/* 1 / K and dp/dQ at the vertices from `first` on; NaN where the state is not physical. */
static void ask_eos(const panta_solid *solid, panta_index first, int count, const double *s,
                    const double *p, double *compliance, double *p_by_heat) {
  const panta_thermodynamics *model = &solid->solver->step.thermodynamics;
  double rho[CHUNK] = {0};
  panta_eos_values energy;
  for (int i = 0; i < count; i++)
    rho[i] = solid->vertex_rho[first + i] * exp(-s[i]);
  panta_eos_energy(model, count, rho, p, &energy);
  for (int i = 0; i < count; i++) {
    const double enthalpy = panta_eos_enthalpy(model, &energy, i, rho[i], p[i]);
    const double mass = solid->vertex_rho[first + i] * solid->vertex_volume[first + i];
    compliance[i] = enthalpy > 0 && energy.by_p[i] > 0 ? energy.by_p[i] / enthalpy : NAN;
    p_by_heat[i] = rho[i] / (mass * energy.by_p[i]);
  }
}

static int chunk_from(panta_index first, panta_index end) {
  return end - first < CHUNK ? end - first : CHUNK;
}

static void begin_vertices(const void *context, panta_index begin, panta_index end,
                           panta_tally *tally) {
  const panta_solid *solid = context;
  (void)tally;
  for (panta_index v = begin; v < end; v += CHUNK)
    ask_eos(solid, v, chunk_from(v, end), &solid->now.expansion[v], &solid->now.p[v],
            &solid->first_compliance[v], &solid->first_p_by_heat[v]);
}

void panta_solid_begin_pressure(const panta_solid *solid) {
  const panta_primitives *primitive = &solid->solver->primitive;
  panta_over_ranges(solid->mesh->owned.vertices, begin_vertices, solid);
  if (solid->yields)
    panta_share_cells(solid, (double *[]){primitive->T, primitive->T_by_heat}, 2);
}

/* An element's corner gets the mean of the heat per volume of the faces that meet in it. */
static double gather_heating(const panta_solid *solid, panta_index v) {
  double power = 0;
  for (panta_index n = solid->slot_start[v]; n < solid->slot_start[v + 1]; n++) {
    const panta_index e = panta_slot_element(solid->slots[n]);
    for (int a = 0; a <= solid->dim; a++)
      if (a != panta_slot_face(solid->slots[n]))
        power += solid->element[e].volume * solid->source_heat[solid->mesh->element_cell[a][e]];
  }
  return power / (solid->dim * (solid->dim + 1));
}

/* The heat since `now`: the sources', what the last step dissipated, and plastic work. */
static double heat_of(const panta_solid *solid, panta_index v) {
  const double elapsed = solid->stage.elapsed;
  if (solid->source_heat)
    solid->trial.heating[v] = gather_heating(solid, v);
  if (elapsed == 0)
    return 0;
  return elapsed * (solid->owed_heat[v] / solid->solver->step.dt +
                    0.5 * (solid->now.heating[v] + solid->trial.heating[v])) +
         (solid->yields && !solid->is_static ? panta_solid_plastic_heat(solid, v) : 0);
}

static void balance_vertices(const void *context, panta_index begin, panta_index end,
                             panta_tally *tally) {
  const pressure_job *job = context;
  const panta_solid *solid = job->solid;
  (void)tally;
  for (panta_index first = begin; first < end; first += CHUNK) {
    const int count = chunk_from(first, end);
    double s[CHUNK], p[CHUNK], dp[CHUNK], heat[CHUNK], p_by_heat[CHUNK];
    for (panta_index i = 0, v = first; i < count; i++, v++) {
      dp[i] = solid->trial.p[v] - solid->now.p[v];
      heat[i] = heat_of(solid, v);
      p[i] = solid->now.p[v] + 0.5 * dp[i];
      s[i] = solid->now.expansion[v] -
             0.5 * solid->first_compliance[v] * (dp[i] - solid->first_p_by_heat[v] * heat[i]);
    }
    ask_eos(solid, first, count, s, p, &solid->compliance[first], p_by_heat);
    for (panta_index i = 0, v = first; i < count; i++, v++) {
      double gain = 0;
      for (panta_index n = solid->slot_start[v]; n < solid->slot_start[v + 1]; n++)
        gain += solid->strained_element[panta_slot_element(solid->slots[n])]
                    .gain[panta_slot_face(solid->slots[n])];
      solid->trial.expansion[v] =
          solid->now.expansion[v] - solid->compliance[v] * (dp[i] - p_by_heat[i] * heat[i]);
      job->residual[v] = solid->vertex_volume[v] * expm1(solid->trial.expansion[v]) - gain;
    }
  }
}

void panta_solid_pressure_residual(const panta_solid *solid, double *residual) {
  panta_over_ranges(solid->mesh->owned.vertices, balance_vertices,
                    &(pressure_job){solid, residual});
}
