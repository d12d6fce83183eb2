/* The names, entities and physical groups of a Gmsh file. */
#include "base/log.h"
#include "mesh/read/gmsh.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

static panta_span without_quotes(panta_span text) {
  if (text.length >= 2 && text.start[0] == '"' && text.start[text.length - 1] == '"')
    return (panta_span){text.start + 1, text.length - 2};
  return text;
}

/* This section is text in a binary file too. */
void panta_gmsh_read_names(panta_gmsh *file) {
  panta_scanner *in = file->in;
  const int64_t count = panta_scan_check_count(in, panta_scan_integer(in, "a count"), 4, "names");
  for (int64_t i = 0; i < count && PANTA_RESERVE(file->draft, file->names, 1); i++) {
    panta_gmsh_name name = {.dim = -1, .number = panta_scan_integer(in, "a group's dimension")};
    /* Version 2.0 gives no dimension. */
    if (!panta_scan_at_line_end(in) && *in->at != '"') {
      name.dim = (int)name.number;
      name.number = panta_scan_integer(in, "a group's number");
    }
    name.text = without_quotes(panta_scan_line(in));
    file->names.items[file->names.count++] = name;
  }
}

static uint64_t entity_key(int dim, int32_t tag) {
  return (uint64_t)dim << 32 | (uint32_t)tag;
}

/* Passes over a counted list of tags, and returns the first. */
static int32_t skip_tags(panta_gmsh *file, const char *items) {
  const int64_t count = panta_gmsh_count(file, 2, items);
  int32_t first = 0;
  for (int64_t i = 0; i < count && !file->in->failed; i++) {
    const int32_t tag = (int32_t)panta_gmsh_int(file, "a tag");
    first = i == 0 ? tag : first;
  }
  return first;
}

static void read_entity(panta_gmsh *file, int dim, bool partitioned) {
  panta_draft *draft = file->draft;
  const int32_t tag = (int32_t)panta_gmsh_int(file, "an entity's tag");
  panta_gmsh_entity entity = {.first_physical = file->physicals.count};
  /* A border between partitions inherits the groups of the region that it cuts. */
  bool is_border = false;
  if (partitioned) {
    is_border = panta_gmsh_int(file, "the parent's dimension") != dim;
    panta_gmsh_int(file, "the parent's tag");
    entity.partition = skip_tags(file, "partitions");
  }
  for (int k = 0; k < (dim == 0 && file->version == 41 ? 3 : 6); k++)
    panta_gmsh_real(file, "an entity's bounds");
  const int64_t count = panta_gmsh_count(file, 2, "physical groups");
  for (int64_t i = 0; i < count && PANTA_RESERVE(draft, file->physicals, 1); i++)
    file->physicals.items[file->physicals.count++] =
        (int32_t)panta_gmsh_int(file, "a group's number");
  entity.physical_count = is_border ? 0 : (size_t)count;
  if (dim > 0)
    skip_tags(file, "bounding entities");

  if (!PANTA_RESERVE(draft, file->entities, 1) || !PANTA_RESERVE(draft, file->entity_keys, 1))
    return;
  file->entity_keys.items[file->entity_keys.count++] =
      (panta_keyed){entity_key(dim, tag), (panta_index)file->entities.count};
  file->entities.items[file->entities.count++] = entity;
}

void panta_gmsh_read_entities(panta_gmsh *file, bool partitioned) {
  if (partitioned) {
    file->partitions = panta_gmsh_integer(file, file->version == 41 ? file->size_bytes : 4,
                                          "the number of partitions");
    const int64_t ghosts = panta_gmsh_count(file, 4, "ghost entities");
    for (int64_t i = 0; i < 2 * ghosts && !file->in->failed; i++)
      panta_gmsh_int(file, "a ghost entity");
  }
  int64_t count[4];
  for (int dim = 0; dim < 4; dim++)
    count[dim] = panta_gmsh_count(file, 8, "entities");
  file->volumes += count[3];
  for (int dim = 0; dim < 4; dim++)
    for (int64_t i = 0; i < count[dim] && !file->in->failed; i++)
      read_entity(file, dim, partitioned);
}

static panta_gmsh_entity find_entity(const panta_gmsh *file, const panta_draft_cell *cell) {
  const uint64_t key = entity_key(PANTA_SHAPE[cell->shape].dim, cell->label);
  const panta_keyed *keys = file->entity_keys.items;
  const size_t found = panta_search_keyed(keys, file->entity_keys.count, key);
  if (found == file->entity_keys.count || keys[found].key != key)
    return (panta_gmsh_entity){0};
  return file->entities.items[keys[found].index];
}

static void check_partitions(const panta_gmsh *file) {
  const panta_draft *draft = file->draft;
  if (file->sole_partition > 0)
    panta_warning("%s: every element is in partition %" PRId64 ", so this may be one part of a "
                  "partitioned mesh",
                  file->in->path, file->sole_partition);
  int32_t sole = 0;
  for (size_t i = 0; file->partitions > 1 && i < draft->cells.count; i++) {
    const panta_draft_cell *cell = &draft->cells.items[i];
    const int32_t partition =
        PANTA_SHAPE[cell->shape].dim == draft->dim ? find_entity(file, cell).partition : 0;
    if (partition != 0 && sole != 0 && partition != sole)
      return;
    sole = partition != 0 ? partition : sole;
  }
  if (sole != 0) {
    panta_error_set(file->in->error,
                    "%s is one part of a partitioned mesh (partition %d of %" PRId64 "); save the "
                    "whole mesh in one file, without -part_split or Mesh.PartitionSplitMeshFiles",
                    file->in->path, sole, file->partitions);
    file->in->failed = true;
  }
}

/* The sign of a group's number is only an orientation. */
static void tag_cell(panta_draft *draft, size_t cell, int32_t physical) {
  if (physical != 0 && PANTA_RESERVE(draft, draft->tags, 1))
    draft->tags.items[draft->tags.count++] = (panta_keyed){llabs(physical), (panta_index)cell};
}

static void tag_faces_by_number(const panta_gmsh *file) {
  panta_draft *draft = file->draft;
  for (size_t i = 0; i < draft->cells.count && !file->in->failed; i++) {
    const panta_draft_cell *cell = &draft->cells.items[i];
    if (PANTA_SHAPE[cell->shape].dim != draft->dim - 1)
      continue;
    if (file->version < 40)
      tag_cell(draft, i, cell->label);
    const panta_gmsh_entity entity = find_entity(file, cell);
    for (size_t k = 0; k < entity.physical_count; k++)
      tag_cell(draft, i, file->physicals.items[entity.first_physical + k]);
  }
}

static int group_of_number(const panta_gmsh *file, uint64_t number) {
  panta_draft *draft = file->draft;
  char digits[24];
  panta_span text = {digits, snprintf(digits, sizeof digits, "%" PRIu64, number)};
  for (size_t i = 0; i < file->names.count; i++) {
    const panta_gmsh_name *name = &file->names.items[i];
    if ((uint64_t)llabs(name->number) == number && name->text.length > 0 &&
        (name->dim == draft->dim - 1 || name->dim < 0))
      text = name->text;
  }
  const size_t known = draft->group_names.count;
  const int group = panta_draft_group(draft, text);
  if ((size_t)group < known && !file->in->failed)
    panta_warning("%s: group %s goes by the name \"%s\" like an earlier one; they are merged",
                  file->in->path, digits, draft->group_names.items[group]);
  return group;
}

static void warn_of_lost_groups(const panta_gmsh *file) {
  const panta_draft *draft = file->draft;
  for (size_t i = 0; i < file->names.count && draft->tags.count == 0; i++)
    if (file->names.items[i].dim == draft->dim - 1) {
      panta_warning("%s names boundary groups, but no face is in one: version 2.2 loses them with "
                    "-save_all or Mesh.SaveAll; export without that, or as version 4.1",
                    file->in->path);
      break;
    }
  if (draft->dim == 2 && file->volumes > 0)
    panta_warning("%s has a 3D geometry but no volume elements; for a 3D mesh, add a Physical "
                  "Volume and mesh with gmsh -3",
                  file->in->path);
}

static void sort_or_fail(panta_scanner *in, panta_keyed *items, size_t count) {
  in->failed = in->failed || panta_sort_keyed(items, count, in->error) != PANTA_OK;
}

void panta_gmsh_assign_groups(panta_gmsh *file) {
  panta_draft *draft = file->draft;
  sort_or_fail(file->in, file->entity_keys.items, file->entity_keys.count);
  check_partitions(file);
  tag_faces_by_number(file);
  sort_or_fail(file->in, draft->tags.items, draft->tags.count);

  uint64_t number = 0;
  int group = 0;
  for (size_t i = 0; i < draft->tags.count && !file->in->failed; i++) {
    if (draft->tags.items[i].key != number) {
      number = draft->tags.items[i].key;
      group = group_of_number(file, number);
    }
    draft->tags.items[i].key = (uint64_t)group;
  }
  if (!file->in->failed)
    warn_of_lost_groups(file);
}
