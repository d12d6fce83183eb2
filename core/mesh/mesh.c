#include "base/ranks.h"
#include "mesh/connect/builder.h"
#include "mesh/partition/part.h"

static panta_status number_cells(panta_builder *builder, panta_error *error) {
  panta_mesh *mesh = builder->mesh;
  for (panta_index element = 0; element < mesh->elements; element++)
    for (panta_index slot = panta_slot(element, 0); slot <= panta_slot(element, mesh->dim); slot++)
      mesh->boundary_faces += builder->partner[slot] == slot;
  mesh->cells =
      (panta_index)(((int64_t)mesh->elements * (mesh->dim + 1) + mesh->boundary_faces) / 2);

  for (int a = 0; a <= mesh->dim; a++)
    mesh->element_cell[a] = PANTA_ARRAY(&mesh->pool, panta_index, mesh->elements);
  for (int side = 0; side < 2; side++)
    mesh->cell_slot[side] = PANTA_ARRAY(&mesh->pool, panta_index, mesh->cells);
  mesh->boundary_cell = PANTA_ARRAY(&mesh->pool, panta_index, mesh->boundary_faces);
  mesh->boundary_order = PANTA_ARRAY(&mesh->pool, panta_index, mesh->boundary_faces);
  PANTA_TRY(panta_pool_check(&mesh->pool, "the mesh's cells", error));
  for (panta_index face = 0; face < mesh->boundary_faces; face++)
    mesh->boundary_order[face] = face;

  panta_index cell = 0, boundary_face = 0;
  for (panta_index element = 0; element < mesh->elements; element++)
    for (int a = 0; a <= mesh->dim; a++) {
      const panta_index slot = panta_slot(element, a), other = builder->partner[slot];
      if (other < slot)
        continue;
      if (other == slot)
        mesh->boundary_cell[boundary_face++] = cell;
      mesh->cell_slot[0][cell] = slot;
      mesh->cell_slot[1][cell] = other;
      mesh->element_cell[a][element] = cell;
      mesh->element_cell[panta_slot_face(other)][panta_slot_element(other)] = cell++;
    }
  return PANTA_OK;
}

static bool is_periodic(const panta_mesh *mesh) {
  return mesh->period[0] > 0 || mesh->period[1] > 0 || mesh->period[2] > 0;
}

/* The point on the lower periodic sides of which `point` is an image, and the way back. */
static panta_index find_original(const panta_builder *builder, panta_index point, double shift[3]) {
  for (int axis = 0; axis < 3; axis++) {
    const bool is_image = builder->image[axis] && builder->image[axis][point] != PANTA_NONE;
    shift[axis] = is_image ? builder->mesh->period[axis] : 0;
    point = is_image ? builder->image[axis][point] : point;
  }
  return point;
}

/* Numbers the vertices by first use, then the images. */
static void renumber_points(const panta_builder *builder, panta_index *number) {
  panta_mesh *mesh = builder->mesh;
  for (panta_index point = 0; point < builder->source->points; point++)
    number[point] = PANTA_NONE;
  for (int pass = 0; pass <= is_periodic(mesh); pass++) {
    for (panta_index element = 0; element < mesh->elements; element++)
      for (int a = 0; a <= mesh->dim; a++) {
        double shift[3];
        panta_index point = builder->corners[element][a];
        point = pass == 0 ? find_original(builder, point, shift) : point;
        if (number[point] == PANTA_NONE)
          number[point] = mesh->points++;
      }
    if (pass == 0)
      mesh->vertices = mesh->points;
  }
}

static void place_points(const panta_builder *builder, const panta_index *number) {
  panta_mesh *mesh = builder->mesh;
  for (panta_index old = 0; old < builder->source->points; old++) {
    const panta_index point = number[old];
    if (point == PANTA_NONE)
      continue;
    double shift[3];
    const panta_index original = find_original(builder, old, shift);
    mesh->point_source[point] = old;
    mesh->point_vertex[point] = number[original];
    for (int axis = 0; axis < mesh->dim; axis++)
      mesh->position[axis][point] = builder->source->position[original][axis] + shift[axis];
  }
}

static panta_status number_points(panta_builder *builder, panta_error *error) {
  panta_mesh *mesh = builder->mesh;
  panta_index *number = PANTA_ARRAY(&builder->scratch, panta_index, builder->source->points);
  PANTA_TRY(panta_pool_check(&builder->scratch, "the mesh's points", error));
  renumber_points(builder, number);

  for (int axis = 0; axis < mesh->dim; axis++)
    mesh->position[axis] = PANTA_ARRAY(&mesh->pool, double, mesh->points);
  mesh->point_vertex = PANTA_ARRAY(&mesh->pool, panta_index, mesh->points);
  mesh->point_source = PANTA_ARRAY(&mesh->pool, int64_t, mesh->points);
  for (int a = 0; a <= mesh->dim; a++) {
    mesh->element_point[a] = PANTA_ARRAY(&mesh->pool, panta_index, mesh->elements);
    mesh->element_vertex[a] = is_periodic(mesh)
                                  ? PANTA_ARRAY(&mesh->pool, panta_index, mesh->elements)
                                  : mesh->element_point[a];
  }
  PANTA_TRY(panta_pool_check(&mesh->pool, "the mesh's points", error));

  place_points(builder, number);
  for (panta_index element = 0; element < mesh->elements; element++)
    for (int a = 0; a <= mesh->dim; a++) {
      const panta_index point = number[builder->corners[element][a]];
      mesh->element_point[a][element] = point;
      mesh->element_vertex[a][element] = mesh->point_vertex[point];
    }
  return PANTA_OK;
}

static panta_status run_builder(panta_builder *builder, const bool periodic[3],
                                panta_error *error) {
  panta_mesh *mesh = builder->mesh;
  mesh->element_source = PANTA_ARRAY(&mesh->pool, int64_t, mesh->elements);
  PANTA_TRY(panta_pool_check(&mesh->pool, "the mesh", error));
  PANTA_TRY(panta_builder_order_elements(builder, error));
  PANTA_TRY(panta_builder_match_faces(builder, error));
  for (int axis = 0; axis < 3; axis++)
    if (periodic[axis])
      PANTA_TRY(panta_builder_join_sides(builder, axis, error));
  PANTA_TRY(panta_builder_slit_faces(builder, error));
  PANTA_TRY(number_cells(builder, error));
  PANTA_TRY(panta_builder_gather_groups(builder, error));
  if (builder->twin)
    PANTA_TRY(panta_builder_part_points(builder, error));
  PANTA_TRY(number_points(builder, error));
  mesh->whole.elements = mesh->owned.elements = mesh->near.elements = mesh->elements;
  mesh->whole.cells = mesh->owned.cells = mesh->near.cells = mesh->cells;
  mesh->whole.vertices = mesh->owned.vertices = mesh->inner_vertices = mesh->vertices;
  mesh->whole.boundary_faces = mesh->owned.boundary_faces = mesh->boundary_faces;
  mesh->whole.points = mesh->points;
  return PANTA_OK;
}

panta_status panta_mesh_build(const panta_source_mesh *source, const bool periodic[3],
                              panta_mesh *mesh, panta_error *error) {
  *mesh = (panta_mesh){.dim = source->dim, .elements = source->elements};
  panta_builder builder = {.source = source, .mesh = mesh};
  panta_status status = run_builder(&builder, periodic, error);
  panta_pool_free(&builder.scratch);
  if (status == PANTA_OK && source->origin)
    status = panta_mesh_check_overlap(source, mesh, error);
  if (status != PANTA_OK)
    panta_mesh_free(mesh);
  return status;
}

panta_status panta_mesh_create_whole(const panta_mesh_recipe *recipe, panta_mesh *mesh,
                                     panta_error *error) {
  *mesh = (panta_mesh){0};
  panta_source_mesh source = {0};
  panta_status status = recipe->file ? panta_source_read_file(recipe->file, &source, error)
                                     : panta_source_make_box(recipe, &source, error);
  source.slits = recipe->slits;
  if (status == PANTA_OK)
    status = panta_mesh_build(&source, recipe->periodic, mesh, error);
  panta_pool_free(&source.pool);
  return status;
}

panta_status panta_mesh_create(const panta_mesh_recipe *recipe, panta_mesh *mesh,
                               panta_error *error) {
  return panta_rank_count() == 1 ? panta_mesh_create_whole(recipe, mesh, error)
                                 : panta_mesh_create_divided(recipe, mesh, error);
}

panta_index panta_cell_boundary_face(const panta_mesh *mesh, panta_index cell) {
  panta_index low = 0, high = mesh->boundary_faces;
  while (low < high) {
    const panta_index middle = low + (high - low) / 2;
    if (mesh->boundary_cell[middle] < cell)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

void panta_mesh_free(panta_mesh *mesh) {
  panta_pool_free(&mesh->pool);
  *mesh = (panta_mesh){0};
}
