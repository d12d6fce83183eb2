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
  for (int a = 0; a < mesh->dim; a++)
    vectors(solver, geometry->offset[a], (size_t)solver->flow.stride + mesh->boundary_faces);
  geometry->cell_volume = doubles(solver, mesh->cells);
  geometry->cell_share = doubles(solver, mesh->cells);
  geometry->inverse_size = doubles(solver, mesh->cells);
  geometry->vertex_mass = doubles(solver, mesh->vertices);
}

/* The elements' gradients are used up before any system is solved, so they share their room with
 * the linear solvers. */
static size_t work_count(const panta_solver *solver) {
  const size_t gradients =
                   (size_t)panta_packed_vector_size(solver->mesh->dim) * solver->flow.stride,
               vectors = panta_linear_work_size(solver->mesh);
  return gradients > vectors ? gradients : vectors;
}

static void allocate_pressure(panta_solver *solver) {
  panta_flow *flow = &solver->flow;
  const size_t cells = solver->mesh->cells, vertices = solver->mesh->vertices;

  vectors(solver, flow->gradient, cells);
  flow->shock = doubles(solver, cells);
  flow->kept_energy = doubles(solver, cells);
  vectors(solver, flow->diffusive_flux, flow->stride);
  flow->element_gradient = solver->linear_work = doubles(solver, work_count(solver));
  double **const at_vertices[] = {&flow->dp, &flow->mass, &flow->rhs, &flow->latest_push,
                                  &solver->is_free};
  for (size_t n = 0; n < sizeof at_vertices / sizeof *at_vertices; n++)
    *at_vertices[n] = doubles(solver, vertices);
  solver->weights = doubles(solver, panta_p1_entries(&solver->p1));
  flow->rhs_sums = panta_p1_sums(&solver->p1.corners, flow->rhs, &solver->pool);
  flow->weight_sums = panta_p1_sums(&solver->p1.edges, solver->weights, &solver->pool);
  flow->mass_sums = flow->rhs_sums; /* the same spill serves both */
  if (!flow->thermodynamics.is_linear) {
    flow->energy_by_rho = doubles(solver, cells);
    flow->vertex_rho = doubles(solver, vertices);
    flow->slope = doubles(solver, vertices);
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

static void reserve_for_low_mach(panta_solver *solver) {
  panta_flow *flow = &solver->flow;
  panta_pool *pool = &solver->pool;
  flow->dilatation = panta_pool_reserve(pool, solver->mesh->cells, sizeof(double));
  flow->vertex_dilatation = panta_pool_reserve(pool, solver->mesh->vertices, sizeof(double));
  for (int v = 0; v <= flow->layout.energy; v++)
    flow->pool[v] = panta_pool_reserve(pool, solver->mesh->vertices, sizeof(double));
  for (int k = 0; k < solver->mesh->dim; k++)
    flow->face_velocity[k] = panta_pool_reserve(pool, flow->stride, sizeof(double));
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
  reserve_for_low_mach(solver);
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
  panta_memory_forget(flow->kept_energy, solver->mesh->cells);
  panta_memory_forget(solver->linear_work, work_count(solver));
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
