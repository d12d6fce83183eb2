#include "stages/fields/registry.h"

#include <string.h>

#if defined(__SANITIZE_ADDRESS__) || defined(PANTA_POISON)
enum { POISONS = true };
#else
enum { POISONS = false };
#endif

static size_t entities(const panta_mesh *mesh, panta_record_location location) {
  switch (location) {
  case PANTA_AT_CELLS:
    return mesh->cells;
  case PANTA_AT_VERTICES:
    return mesh->vertices;
  case PANTA_AT_POINTS:
    return mesh->points;
  case PANTA_AT_BOUNDARY_FACES:
    return mesh->boundary_faces;
  case PANTA_AT_ELEMENTS:
    return mesh->elements;
  default:
    return 1;
  }
}

static double *allocate(const panta_field_registry *fields, const panta_declaration *field) {
  return field->is_rare ? panta_pool_reserve(fields->pool, field->length, sizeof(double))
                        : PANTA_ARRAY(fields->pool, double, field->length);
}

/* The smallest room that is free in the field's phases, or a new one. */
static double *borrow(panta_field_registry *fields, const panta_declaration *field) {
  panta_room *best = NULL;
  for (panta_room *room = fields->room; room < fields->room + fields->room_count; room++)
    if (!(room->phases & field->phases) && room->length >= field->length &&
        (!best || room->length < best->length))
      best = room;
  if (!best) {
    best = &fields->room[fields->room_count++];
    *best = (panta_room){.values = allocate(fields, field), .length = field->length};
  }
  best->phases |= field->phases;
  return best->values;
}

static void add_array(panta_field_registry *fields, const panta_declaration *field) {
  if (fields->count == PANTA_MAX_FIELDS) {
    fields->pool->exhausted = true;
    return;
  }
  fields->field[fields->count++] = *field;
  if (!*field->values)
    *field->values = field->role == PANTA_SCRATCH ? borrow(fields, field) : allocate(fields, field);
  if (field->role == PANTA_EVOLVED)
    *field->next = allocate(fields, field);
}

void panta_declare(panta_field_registry *fields, panta_declaration field) {
  if (field.length == 0)
    field.length = entities(fields->mesh, field.location);
  if (!field.is_vector)
    add_array(fields, &field);
  for (int k = 0; field.is_vector && k < fields->mesh->dim; k++) {
    panta_declaration component = field;
    component.name = panta_pool_format(fields->pool, "%s_%c", field.name, "xyz"[k]);
    component.values = &field.values[k];
    component.next = field.next ? &field.next[k] : NULL;
    add_array(fields, &component);
  }
}

void panta_begin_phase(panta_field_registry *fields, panta_phase phase) {
  for (int n = 0; n < fields->count; n++) {
    const panta_declaration *field = &fields->field[n];
    if (!(field->phases & phase) || field->phases & fields->phase)
      continue;
    double *values = *field->values;
    for (size_t i = 0; POISONS && i < field->length; i++)
      values[i] = NAN;
    memset(&values[field->length], 0, PANTA_PADDING * sizeof *values);
  }
  fields->phase = phase;
}

void panta_swap_evolved(panta_field_registry *fields) {
  for (int n = 0; n < fields->count; n++) {
    const panta_declaration *field = &fields->field[n];
    if (field->role == PANTA_EVOLVED) {
      double *present = *field->values;
      *field->values = *field->next;
      *field->next = present;
    }
  }
}

static bool is_stored(const panta_declaration *field) {
  return field->role == PANTA_STORED || field->role == PANTA_EVOLVED;
}

void panta_share_stored(const panta_field_registry *fields) {
  for (int n = 0; n < fields->count; n++) {
    const panta_declaration *field = &fields->field[n];
    if (is_stored(field) && field->location == PANTA_AT_CELLS)
      panta_halo_exchange(fields->mesh->halo.near_cells, field->values, 1);
    else if (is_stored(field) && field->location == PANTA_AT_VERTICES)
      panta_halo_exchange(fields->mesh->halo.vertices, field->values, 1);
  }
}

void panta_forget_transient(const panta_field_registry *fields) {
  for (int n = 0; n < fields->count; n++)
    if (fields->field[n].role == PANTA_EVOLVED && fields->field[n].location == PANTA_AT_CELLS)
      panta_memory_forget(*fields->field[n].next, fields->field[n].length);
  for (int n = 0; n < fields->room_count; n++)
    panta_memory_forget(fields->room[n].values, fields->room[n].length);
}

const panta_record *panta_list_stored(panta_field_registry *fields, int *count) {
  *count = 0;
  for (int n = 0; n < fields->count; n++) {
    const panta_declaration *field = &fields->field[n];
    if (is_stored(field))
      fields->records[(*count)++] = (panta_record){field->name, field->location, field->length,
                                                   *field->values, field->is_optional};
  }
  return fields->records;
}
