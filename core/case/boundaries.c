/* Gives every outer face of the mesh exactly one of the case's conditions. */
#include "case/rules.h"

#include "base/log.h"
#include "base/ranks.h"
#include "mesh/geometry.h"
#include "mesh/source.h"

#include <string.h>

static const char DEFAULT[] = "default";

typedef struct binding {
  panta_case *setup;
  const panta_mesh *mesh;
  panta_names names;            /* the mesh's groups, then "default" */
  const panta_boundary **owner; /* [boundary face] */
  const panta_boundary *rest;   /* the entry "default", or NULL */
} binding;

static panta_phrase describe_face(const panta_mesh *mesh, panta_index face) {
  double node[3];
  panta_cell_node(mesh, mesh->boundary_cell[face], node);
  return panta_describe_place(node, mesh->dim);
}

static panta_status find_outer_group(const binding *self, const char *where, const char *name,
                                     const panta_face_group **found, panta_error *error) {
  const int n = panta_names_find(self->names, name);
  if (n < 0 || n == self->mesh->group_count) {
    panta_names valid = self->names;
    valid.count -= strcmp(where, "boundary") != 0;
    panta_names_refuse(valid, where, "boundary name", name, error);
    return PANTA_BAD_INPUT;
  }
  const panta_face_group *group = *found = &self->mesh->groups[n];
  PANTA_REQUIRE(group->outer_faces > 0 || group->periodic_faces == 0, error, PANTA_BAD_INPUT,
                "%s: '%s' is periodic, so it is no boundary; remove it here, or its axis from "
                "mesh.periodic",
                where, name);
  PANTA_REQUIRE(group->outer_faces > 0 || group->interior_faces == 0, error, PANTA_BAD_INPUT,
                "%s: '%s' has only interior faces, which become a boundary only with a condition "
                "that lets no material pass; give it one such as \"wall\", or remove it here",
                where, name);
  PANTA_REQUIRE(group->outer_faces > 0, error, PANTA_BAD_INPUT,
                "%s: '%s' has no faces, so it is no boundary; remove it here", where, name);
  if (group->interior_faces > 0)
    panta_warning("%s: %s: '%s' also has %d interior faces, which are left out", self->setup->path,
                  where, name, group->interior_faces);
  return PANTA_OK;
}

static panta_status claim_group(binding *self, panta_boundary *boundary, panta_error *error) {
  const panta_face_group *group = NULL;
  PANTA_TRY(find_outer_group(self, "boundary", boundary->name, &group, error));
  boundary->count = group->count;
  boundary->faces = group->faces;
  for (panta_index n = 0; n < group->count; n++) {
    const panta_index face = group->faces[n];
    PANTA_REQUIRE(!self->owner[face], error, PANTA_BAD_INPUT,
                  "boundary: two conditions on one face: '%s' and '%s' share the face at %s; keep "
                  "one of them, and let `default` serve what is left",
                  self->owner[face]->name, boundary->name, describe_face(self->mesh, face).text);
    self->owner[face] = boundary;
  }
  return PANTA_OK;
}

static panta_status refuse_bare_faces(const binding *self, const panta_index *faces,
                                      panta_index count, panta_error *error) {
  panta_words bare = {""};
  for (int g = 0; g < self->mesh->group_count; g++) {
    const panta_face_group *group = &self->mesh->groups[g];
    panta_index n = 0;
    while (n < group->count && self->owner[group->faces[n]])
      n++;
    if (panta_ranks_any(n < group->count))
      panta_words_append(&bare, panta_words_format("'%s'", group->name).text);
  }
  PANTA_REQUIRE(!bare.text[0], error, PANTA_BAD_INPUT,
                "boundary: no condition for %s; give each one, or add an entry `default`",
                bare.text);
  PANTA_REQUIRE(count == 0, error, PANTA_BAD_INPUT,
                "boundary: no condition for the outer faces that the mesh puts in no group, "
                "such as the one at %s; add an entry `default`",
                describe_face(self->mesh, faces[0]).text);
  return PANTA_OK;
}

static panta_status claim_rest(binding *self, panta_boundary *rest, panta_error *error) {
  panta_index *faces = PANTA_ARRAY(&self->setup->pool, panta_index, self->mesh->boundary_faces);
  PANTA_TRY(panta_ranks_check_pool(&self->setup->pool, "the boundaries", error));
  panta_index count = 0;
  for (panta_index face = 0; face < self->mesh->boundary_faces; face++)
    if (!self->owner[face])
      faces[count++] = face;
  if (rest) {
    rest->count = count;
    rest->faces = faces;
  } else if (panta_ranks_any(count > 0)) {
    return panta_ranks_agree(refuse_bare_faces(self, faces, count, error), error);
  }
  self->rest = rest;
  return PANTA_OK;
}

static panta_status check_motion(const panta_problem *problem, const panta_boundary *boundary,
                                 panta_error *error) {
  const panta_instance *condition = &boundary->condition;
  const bool is_free = condition->is->bc.rule(condition->self).surface == PANTA_BC_FREE;
  const bool is_driven = boundary->mesh_velocity.width > 0;
  PANTA_REQUIRE(!is_free || !is_driven, error, PANTA_BAD_INPUT,
                "boundary.%s: a free surface moves with the material, so it takes no mesh_velocity",
                boundary->name);
  PANTA_REQUIRE(problem->motion.is || !(is_free || is_driven), error, PANTA_BAD_INPUT,
                "boundary.%s: %s needs a moving mesh; add motion = \"laplace\", or another "
                "mesh-motion plugin",
                boundary->name,
                is_free ? panta_words_format("'%s'", condition->is->plugin.name).text
                        : "mesh_velocity");
  return PANTA_OK;
}

static panta_status find_faces(const binding *self, const char *key, const char *name,
                               panta_face_set *set, panta_error *error) {
  if (self->rest && strcmp(name, DEFAULT) == 0) {
    *set = (panta_face_set){name, self->rest->count, self->rest->faces, {0}};
    return PANTA_OK;
  }
  const panta_face_group *group = NULL;
  PANTA_TRY(find_outer_group(self, key, name, &group, error));
  *set = (panta_face_set){name, group->count, group->faces, {0}};
  return PANTA_OK;
}

static panta_status find_sets(const binding *self, const char *key, panta_names names,
                              panta_face_set **sets, int *count, panta_error *error) {
  *sets = PANTA_ARRAY(&self->setup->pool, panta_face_set, (size_t)names.count);
  PANTA_TRY(panta_pool_check(&self->setup->pool, "the case", error));
  for (*count = 0; *count < names.count; ++*count)
    PANTA_TRY(find_faces(self, key, names.names[*count], &(*sets)[*count], error));
  return PANTA_OK;
}

static panta_status find_moments(const binding *self, panta_map pivots, panta_error *error) {
  panta_output_plan *plan = &self->setup->output;
  plan->moments = PANTA_ARRAY(&self->setup->pool, panta_face_set, (size_t)pivots.count);
  PANTA_TRY(panta_pool_check(&self->setup->pool, "the case", error));
  for (int n = 0; n < pivots.count; n++) {
    const panta_point_draft *given = &((const panta_point_draft *)pivots.items)[n];
    PANTA_TRY(find_faces(self, "output.moments", given->name, &plan->moments[n], error));
    memcpy(plan->moments[n].pivot, given->position.value, (size_t)self->mesh->dim * sizeof(double));
  }
  plan->moment_count = pivots.count;
  return PANTA_OK;
}

static void warn_of_open_interiors(const binding *self, panta_map conditions) {
  const panta_boundary *entries = conditions.items;
  for (int g = 0; g < self->mesh->group_count; g++) {
    const panta_face_group *group = &self->mesh->groups[g];
    int n = 0;
    while (n < conditions.count && strcmp(entries[n].name, group->name) != 0)
      n++;
    if (group->interior_faces > 0 && n == conditions.count)
      panta_warning("%s: material passes through the %d faces of '%s' that lie inside the mesh; "
                    "for a wall on both sides, name it in `boundary`, as `default` does not serve",
                    self->setup->path, group->interior_faces, group->name);
  }
}

static panta_status bind_outputs(const binding *self, const panta_draft *draft,
                                 panta_error *error) {
  panta_output_plan *plan = &self->setup->output;
  PANTA_TRY(
      find_sets(self, "output.forces", draft->forces, &plan->forces, &plan->force_count, error));
  PANTA_TRY(find_moments(self, draft->moments, error));
  PANTA_TRY(find_sets(self, "output.surfaces", draft->surfaces, &plan->surfaces,
                      &plan->surface_count, error));
  return find_sets(self, "output.fluxes", draft->fluxes, &plan->fluxes, &plan->flux_count, error);
}

void panta_rules_list_slits(panta_draft *draft) {
  panta_slits *slits = &draft->setup.recipe.slits;
  const panta_boundary *entries = draft->boundaries.items;
  slits->names = PANTA_ARRAY(&draft->setup.pool, const char *, (size_t)draft->boundaries.count);
  for (int n = 0; slits->names && n < draft->boundaries.count; n++)
    if (entries[n].condition.is->bc.rule(entries[n].condition.self).surface != PANTA_BC_OPEN)
      slits->names[slits->count++] = entries[n].name;
}

panta_status panta_rules_bind_boundaries(panta_draft *draft, panta_error *error) {
  panta_case *setup = &draft->setup;
  const panta_mesh *mesh = &setup->mesh;
  panta_problem *problem = &setup->problem;
  binding self = {.setup = setup,
                  .mesh = mesh,
                  .names = {mesh->group_count + 1,
                            PANTA_ARRAY(&setup->pool, const char *, (size_t)mesh->group_count + 1)},
                  .owner = PANTA_ARRAY(&setup->pool, const panta_boundary *, mesh->boundary_faces)};
  problem->boundaries = PANTA_ARRAY(&setup->pool, panta_boundary, (size_t)draft->boundaries.count);
  PANTA_TRY(panta_ranks_check_pool(&setup->pool, "the boundaries", error));
  for (int n = 0; n <= mesh->group_count; n++)
    self.names.names[n] = n < mesh->group_count ? mesh->groups[n].name : DEFAULT;

  panta_boundary *entries = draft->boundaries.items, *rest = NULL;
  for (int n = 0; n < draft->boundaries.count; n++)
    if (strcmp(entries[n].name, DEFAULT) == 0)
      rest = &entries[n];
    else
      PANTA_TRY(panta_ranks_agree(claim_group(&self, &entries[n], error), error));
  PANTA_TRY(claim_rest(&self, rest, error));
  warn_of_open_interiors(&self, draft->boundaries);

  for (int n = 0; n < draft->boundaries.count; n++)
    if (panta_ranks_any(entries[n].count > 0)) {
      PANTA_TRY(check_motion(problem, &entries[n], error));
      problem->boundaries[problem->boundary_count++] = entries[n];
    }
  return panta_ranks_agree(bind_outputs(&self, draft, error), error);
}
