/* Declares the fields of the flow: only those that the case's material and mesh need. */
#include "mesh/geometry.h"
#include "stages/stages.h"

enum {
  FROM_TRANSPORT = PANTA_IN_TRANSPORT | PANTA_IN_PICARD | PANTA_IN_CORRECT,
  FROM_INTERPOLATE = PANTA_IN_PICARD | PANTA_IN_CORRECT
};

static void declare_state(panta_solver *solver) {
  const panta_layout *layout = &solver->step.layout;
  for (int v = 0; v < layout->count; v++)
    PANTA_DECLARE(solver, layout->variable[v].name, CELLS, EVOLVED, &solver->now.cell[v],
                  .next = &solver->next.cell[v]);
  PANTA_DECLARE(solver, "p", VERTICES, EVOLVED, &solver->now.p, .next = &solver->next.p);
  PANTA_DECLARE(solver, "e", VERTICES, EVOLVED, &solver->now.e, .next = &solver->next.e);
  PANTA_DECLARE(solver, "wake_speed", CELLS, EVOLVED, &solver->now.wake_speed,
                .next = &solver->next.wake_speed, .is_optional = true);
  PANTA_DECLARE(solver, "volume_debt", VERTICES, EVOLVED, &solver->now.volume_debt,
                .next = &solver->next.volume_debt, .is_optional = true);
  if (solver->step.forcing.has_sources || solver->problem->has_conduction)
    PANTA_DECLARE(solver, "pressure_change", VERTICES, EVOLVED, &solver->pressure_change,
                  .next = &solver->next_pressure_change, .is_optional = true);
}

static void declare_geometry(panta_solver *solver, panta_geometry *geometry) {
  const size_t stencils = (size_t)solver->step.stride + solver->mesh->boundary_faces;
  for (int a = 0; a < solver->mesh->dim; a++)
    PANTA_DECLARE(solver, "offset", ELEMENTS, DERIVED, geometry->offset[a], .is_vector = true,
                  .length = stencils);
  PANTA_DECLARE(solver, "cell_volume", CELLS, DERIVED, &geometry->cell_volume);
  PANTA_DECLARE(solver, "cell_share", CELLS, DERIVED, &geometry->cell_share);
  PANTA_DECLARE(solver, "inverse_size", CELLS, DERIVED, &geometry->inverse_size);
  PANTA_DECLARE(solver, "vertex_mass", VERTICES, DERIVED, &geometry->vertex_mass);
}

static void declare_ale(panta_solver *solver) {
  panta_ale *ale = &solver->step.ale;
  declare_geometry(solver, &solver->step.before);
  PANTA_DECLARE(solver, "displacement", VERTICES, STORED, ale->displacement, .is_vector = true);
  PANTA_DECLARE(solver, "element_displacement", ELEMENTS, DERIVED, ale->element_displacement,
                .is_vector = true);
  PANTA_DECLARE(solver, "node_velocity", CELLS, DERIVED, ale->node_velocity, .is_vector = true);
  if (solver->step.has_gravity)
    PANTA_DECLARE(solver, "mid_volume", CELLS, DERIVED, &ale->mid_volume);
}

static void declare_primitives(panta_solver *solver) {
  panta_primitives *primitive = &solver->primitive;
  PANTA_DECLARE(solver, "velocity", CELLS, DERIVED, primitive->velocity, .is_vector = true);
  PANTA_DECLARE(solver, "pressure_gradient", CELLS, DERIVED, solver->pressure_gradient,
                .is_vector = true);
  PANTA_DECLARE(solver, "bulk_modulus", CELLS, DERIVED, &primitive->bulk_modulus);
  PANTA_DECLARE(solver, "least_p", VERTICES, DERIVED, &solver->least_p);
  PANTA_DECLARE(solver, "low_mach", CELLS, DERIVED, &primitive->low_mach);
  if (solver->step.layout.has_waves) {
    PANTA_DECLARE(solver, "T", CELLS, DERIVED, &primitive->T);
    PANTA_DECLARE(solver, "signal_speed", CELLS, DERIVED, &primitive->signal_speed);
    PANTA_DECLARE(solver, "T_by_compression", CELLS, DERIVED, &primitive->T_by_compression);
    PANTA_DECLARE(solver, "T_by_heat", CELLS, DERIVED, &primitive->T_by_heat);
  }
  if (!solver->step.thermodynamics.is_linear) {
    PANTA_DECLARE(solver, "energy_by_rho", CELLS, DERIVED, &primitive->energy_by_rho);
    PANTA_DECLARE(solver, "vertex_rho", VERTICES, DERIVED, &solver->vertex.rho);
    PANTA_DECLARE(solver, "energy_by_p", VERTICES, DERIVED, &solver->vertex.energy_by_p);
  }
}

static void declare_pressure_equation(panta_solver *solver) {
  panta_pressure_equation *equation = &solver->equation;
  const size_t gradients = PANTA_PACKED_VECTOR(solver->mesh->dim) * (size_t)solver->step.stride;
  const size_t vectors = panta_linear_work_size(solver->mesh);
  PANTA_DECLARE(solver, "element_gradient", ELEMENTS, SCRATCH, &solver->element_gradient,
                .phases =
                    PANTA_IN_MOVE | PANTA_IN_INTERPOLATE | PANTA_IN_CORRECT | PANTA_IN_RECOVERY,
                .length = gradients > vectors ? gradients : vectors);
  PANTA_DECLARE(solver, "linear_work", VERTICES, SCRATCH, &solver->linear_work,
                .phases = PANTA_IN_MESH_VELOCITY | PANTA_IN_PRESSURE, .length = vectors);
  PANTA_DECLARE(solver, "diffusive_flux", ELEMENTS, SCRATCH, equation->diffusive_flux,
                .phases = PANTA_IN_PICARD, .is_vector = true);
  PANTA_DECLARE(solver, "lag", ELEMENTS, SCRATCH, equation->lag, .phases = PANTA_IN_PICARD,
                .is_vector = true);
  PANTA_DECLARE(solver, "weight", VERTICES, SCRATCH, &equation->weight, .phases = FROM_INTERPOLATE,
                .length = panta_p1_entries(&solver->p1));
  PANTA_DECLARE(solver, "capacity", VERTICES, SCRATCH, &equation->capacity,
                .phases = FROM_INTERPOLATE);
  PANTA_DECLARE(solver, "rhs", VERTICES, SCRATCH, &equation->rhs, .phases = FROM_INTERPOLATE);
  PANTA_DECLARE(solver, "dp", VERTICES, SCRATCH, &equation->dp, .phases = FROM_INTERPOLATE);
  PANTA_DECLARE(solver, "p_theta", VERTICES, SCRATCH, &equation->p_theta,
                .phases = FROM_INTERPOLATE);
  if (!solver->step.thermodynamics.is_linear)
    PANTA_DECLARE(solver, "base_energy", VERTICES, SCRATCH, &equation->base,
                  .phases = PANTA_IN_PRESSURE);
  PANTA_DECLARE(solver, "is_free", VERTICES, DERIVED, &solver->is_free);
  equation->rhs_sums = panta_p1_sums(&solver->p1.corners, equation->rhs, &solver->pool);
  equation->weight_sums = panta_p1_sums(&solver->p1.edges, equation->weight, &solver->pool);
}

static void declare_transported(panta_solver *solver) {
  const panta_layout *layout = &solver->step.layout;
  panta_transported *star = &solver->star;
  PANTA_DECLARE(solver, "transported_energy", CELLS, SCRATCH, &star->cell[layout->energy],
                .phases = FROM_TRANSPORT);
  PANTA_DECLARE(solver, "viscosity", ELEMENTS, SCRATCH, &star->viscosity,
                .phases = PANTA_IN_TRANSPORT | PANTA_IN_PICARD);
  if (layout->has_waves)
    PANTA_DECLARE(solver, "stored_energy", CELLS, SCRATCH, &star->stored_energy,
                  .phases = FROM_TRANSPORT);
  PANTA_DECLARE(solver, "mass_outflow", BOUNDARY_FACES, DERIVED, &solver->mass_outflow);
  for (int pair = 0;
       solver->keeps_mass_flux && pair < solver->mesh->dim * (solver->mesh->dim + 1) / 2; pair++)
    PANTA_DECLARE(solver, "mass_flux", ELEMENTS, SCRATCH, &star->mass_flux[pair],
                  .phases = PANTA_IN_TRANSPORT, .length = solver->step.stride);
  for (int v = 0; v <= layout->count; v++)
    PANTA_DECLARE(solver, "halo_outflow", CELLS, SCRATCH, &solver->halo_outflow[v],
                  .phases = PANTA_IN_TRANSPORT, .length = solver->step.blocks.halo_cells + 1);
}

static void declare_low_mach(panta_solver *solver) {
  const panta_layout *layout = &solver->step.layout;
  PANTA_DECLARE(solver, "dilatation", CELLS, SCRATCH, &solver->star.cell[layout->count],
                .phases = PANTA_IN_TRANSPORT, .is_rare = true);
  PANTA_DECLARE(solver, "element_low_mach", ELEMENTS, SCRATCH, &solver->star.low_mach,
                .phases = FROM_TRANSPORT, .is_rare = true);
  PANTA_DECLARE(solver, "face_velocity", ELEMENTS, SCRATCH, solver->star.face_velocity,
                .phases = PANTA_IN_TRANSPORT | PANTA_IN_PICARD, .is_vector = true, .is_rare = true);
  PANTA_DECLARE(solver, "debt_velocity", ELEMENTS, SCRATCH, solver->star.debt_velocity,
                .phases = FROM_TRANSPORT, .is_vector = true, .is_rare = true);
  PANTA_DECLARE(solver, "counted_enthalpy", ELEMENTS, SCRATCH, &solver->equation.counted_enthalpy,
                .phases = FROM_INTERPOLATE, .is_rare = true);
  PANTA_DECLARE(solver, "vertex_dilatation", VERTICES, SCRATCH, &solver->redistribution.dilatation,
                .phases = FROM_TRANSPORT, .is_rare = true);
  PANTA_DECLARE(solver, "given_volume", VERTICES, SCRATCH, &solver->redistribution.given,
                .phases = PANTA_IN_TRANSPORT, .is_rare = true);
  for (int v = 0; v <= layout->energy; v++)
    PANTA_DECLARE(solver, "donated", VERTICES, SCRATCH, &solver->redistribution.donated[v],
                  .phases = PANTA_IN_TRANSPORT, .is_rare = true);
}

static void list_cell_vertices(panta_solver *solver) {
  const panta_mesh *mesh = solver->mesh;
  for (int j = 0; j < mesh->dim; j++) {
    panta_index *vertex = PANTA_ARRAY(&solver->pool, panta_index, mesh->cells);
    for (panta_index c = 0; vertex && c < mesh->cells; c++)
      vertex[c] = panta_cell_vertex(mesh, c, j);
    solver->step.cell_vertex[j] = vertex;
  }
  solver->step.vertex_cells = &solver->p1.cells;
}

void panta_declare_flow(panta_solver *solver) {
  list_cell_vertices(solver);
  declare_state(solver);
  declare_geometry(solver, &solver->step.after);
  if (solver->step.moves)
    declare_ale(solver);
  else
    solver->step.before = solver->step.after;
  declare_primitives(solver);
  declare_pressure_equation(solver);
  declare_transported(solver);
  declare_low_mach(solver);
}
