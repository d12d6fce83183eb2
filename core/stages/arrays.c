/* Allocates the flow's arrays: only those that the case's material and mesh need. */
#include "mesh/geometry.h"
#include "stages/stages.h"

static double *doubles(panta_solver *solver, size_t count) {
  return PANTA_ARRAY(&solver->pool, double, count);
}

static void vectors(panta_solver *solver, double *arrays[3], size_t count) {
  for (int k = 0; k < solver->mesh->dim; k++)
    arrays[k] = doubles(solver, count);
}

static void allocate_state(panta_solver *solver, panta_state *state) {
  for (int v = 0; v < solver->flow.layout.count; v++)
    state->cell[v] = doubles(solver, solver->mesh->cells);
  state->p = doubles(solver, solver->mesh->vertices);
  state->e = doubles(solver, solver->mesh->vertices);
}

static void allocate_geometry(panta_solver *solver, panta_geometry *geometry) {
  const panta_mesh *mesh = solver->mesh;
  vectors(solver, geometry->offset,
          (mesh->dim + 1) * (size_t)solver->flow.stride + mesh->dim * (size_t)mesh->boundary_faces);
  geometry->cell_volume = doubles(solver, mesh->cells);
  geometry->cell_share = doubles(solver, mesh->cells);
  geometry->inverse_size = doubles(solver, mesh->cells);
  geometry->vertex_mass = doubles(solver, mesh->vertices);
}

static size_t corner_term_count(const panta_solver *solver) {
  return (solver->mesh->dim + 1) * (size_t)solver->flow.stride;
}

static size_t edge_term_count(const panta_solver *solver) {
  return corner_term_count(solver) * solver->mesh->dim / 2;
}

/* The edge terms are summed before any system is solved, so they share their room with the linear
 * solvers. They lie at its end, where the zero after them is safe. */
static void allocate_terms(panta_solver *solver) {
  panta_flow *flow = &solver->flow;
  const size_t edges = edge_term_count(solver), work = panta_linear_work_size(solver->mesh);
  const size_t room = edges > work ? edges : work;
  flow->corner_terms = doubles(solver, corner_term_count(solver));
  solver->linear_work = doubles(solver, room);
  if (solver->pool.exhausted)
    return;
  flow->edge_terms = solver->linear_work + (room - edges);
  for (int k = 0; k < solver->mesh->dim; k++)
    flow->element_gradient[k] = flow->corner_terms + k * (size_t)flow->stride;
}

static void allocate_pressure(panta_solver *solver) {
  panta_flow *flow = &solver->flow;
  const size_t cells = solver->mesh->cells, vertices = solver->mesh->vertices;

  vectors(solver, flow->first_gradient, cells);
  vectors(solver, flow->gradient, cells);
  vectors(solver, solver->spare_vector, cells);
  flow->shock = doubles(solver, cells);

  flow->enthalpy = doubles(solver, cells);
  flow->released_energy = doubles(solver, cells);

  flow->element_diffusion = doubles(solver, flow->stride);

  allocate_terms(solver);
  double **const at_vertices[] = {&flow->dp,  &flow->slope,       &flow->mass,
                                  &flow->rhs, &flow->latest_push, &solver->is_free};
  for (size_t n = 0; n < sizeof at_vertices / sizeof *at_vertices; n++)
    *at_vertices[n] = doubles(solver, vertices);
  solver->weights = doubles(solver, panta_p1_entries(&solver->p1));
  if (!flow->thermodynamics.is_linear) {
    flow->energy_by_rho = doubles(solver, cells);
    flow->vertex_rho = doubles(solver, vertices);
  }
}

static void list_cell_vertices(panta_solver *solver) {
  const panta_mesh *mesh = solver->mesh;
  for (int j = 0; j < mesh->dim; j++) {
    panta_index *vertex = PANTA_ARRAY(&solver->pool, panta_index, mesh->cells);
    for (panta_index c = 0; vertex && c < mesh->cells; c++)
      vertex[c] = panta_cell_vertex(mesh, c, j);
    solver->flow.cell_vertex[j] = vertex;
  }
}

void panta_flow_allocate(panta_solver *solver) {
  panta_flow *flow = &solver->flow;
  const panta_mesh *mesh = solver->mesh;
  list_cell_vertices(solver);
  allocate_state(solver, &flow->now);
  allocate_state(solver, &flow->next);
  allocate_geometry(solver, &flow->after);
  flow->before = flow->after;
  vectors(solver, flow->velocity, mesh->cells);
  allocate_pressure(solver);
  flow->vertex_cells = &solver->p1.cells;
  flow->dilatation = doubles(solver, mesh->cells);
  flow->vertex_dilatation = doubles(solver, mesh->vertices);
  for (int v = 0; v <= flow->layout.energy; v++)
    flow->pool[v] = doubles(solver, mesh->vertices);
  vectors(solver, flow->face_velocity, flow->stride);
  if (flow->layout.A) {
    flow->T = doubles(solver, mesh->cells);
    flow->signal_speed = doubles(solver, mesh->cells);
    flow->T_by_compression = doubles(solver, mesh->cells);
    flow->T_by_heat = doubles(solver, mesh->cells);
    flow->stored_energy = doubles(solver, mesh->cells);
  }
  if (flow->moves) {
    allocate_geometry(solver, &flow->before);
    vectors(solver, flow->displacement, mesh->vertices);
    vectors(solver, flow->element_displacement, flow->stride);
    vectors(solver, flow->node_velocity, mesh->cells);
    flow->carried_energy = doubles(solver, mesh->cells);
    if (flow->has_gravity)
      flow->mid_volume = doubles(solver, mesh->cells);
  }
  flow->boundary = PANTA_ARRAY(&solver->pool, panta_boundary_face, mesh->boundary_faces);
  solver->faces = PANTA_ARRAY(&solver->pool, panta_face_extra, mesh->boundary_faces);
  vectors(solver, solver->force, mesh->boundary_faces);
  solver->batch = PANTA_ARRAY(&solver->pool, panta_boundary_batch, 1);
}

void panta_solver_shed_memory(panta_solver *solver) {
  const panta_flow *flow = &solver->flow;
  for (int v = 0; v < flow->layout.count; v++)
    panta_memory_forget(flow->next.cell[v], solver->mesh->cells);
  panta_memory_forget(flow->corner_terms, corner_term_count(solver));
  panta_memory_forget(flow->edge_terms, edge_term_count(solver));
}

double ***panta_field_buffers(const panta_instance *instance, panta_index count, panta_pool *pool) {
  double ***buffers = PANTA_ARRAY(pool, double **, instance->param_count);
  for (int n = 0; buffers && n < instance->param_count; n++) {
    const int width = instance->fields[n].width;
    buffers[n] = width ? PANTA_ARRAY(pool, double *, width) : NULL;
    for (int k = 0; buffers[n] && k < width; k++)
      buffers[n][k] = PANTA_ARRAY(pool, double, count);
  }
  return buffers;
}
