/* The inside of the implicit scheme; see docs/solids.md. The unknowns are the displacement of the
 * cells' nodes and the pressure of the vertices, and all geometry is that of the initial mesh. */
#ifndef PANTA_STAGES_SOLID_BODY_H
#define PANTA_STAGES_SOLID_BODY_H

#include "fem/gmres.h"
#include "fem/inverse.h"
#include "mesh/geometry.h"
#include "model/elastic.h"
#include "model/plastic.h"
#include "stages/control/control.h"
#include "stages/solid/solid.h"

/* The share of a step at which its first stage ends. */
#define PANTA_MIDDLE_STAGE (2 - M_SQRT2)

typedef struct panta_solid_element {
  vec3 gradient[PANTA_MAX_CORNERS]; /* of each face's Crouzeix-Raviart function */
  double volume;
} panta_solid_element;

/* A cell's face, as its first element sees it. */
typedef struct panta_solid_face {
  vec3 offset[3];   /* of its vertices, from its node */
  vec3 normal;      /* area-weighted */
  double penalty;   /* the energy is this times a modulus times sum |jump|^2 / 2 */
  double shape;     /* its longest edge over its size */
  double volume;    /* of the cell */
  bool is_on_curve; /* of a slip wall: it must turn as it slides, so G does not resist that */
} panta_solid_face;

typedef enum panta_support { PANTA_FREE, PANTA_SLIDES, PANTA_CLAMPED } panta_support;

/* A boundary face at the time of the present stage. */
typedef struct panta_solid_boundary {
  panta_support support;
  vec3 node;            /* at the start */
  vec3 velocity[4][3];  /* of the wall, in the stages of its own integration */
  vec3 wall[3], normal; /* the wall's displacement at the vertices, and its unit normal */
  double p[3];          /* on a free face, at its Gauss points */
  vec3 traction[3], load;
} panta_solid_boundary;

/* What the last evaluation of the residual found. */
typedef struct panta_strained_element {
  mat3 H;           /* F - I */
  mat3 a;           /* A - I */
  double stiffness; /* rho cs^2, times the initial volume */
  double stress_size;
  vec3 force[PANTA_MAX_CORNERS];
  double gain[PANTA_MAX_CORNERS]; /* of its vertices' volumes */
} panta_strained_element;

typedef struct panta_strained_face {
  mat3 pull;   /* the energy's derivative by the first side's H, at a fixed normal */
  vec3 moment; /* and by either side's normal */
  double gap[3], energy;
  double stress; /* what the penalty has beyond the shear modulus */
} panta_strained_face;

/* What a step changes. */
typedef struct panta_solid_state {
  double *displacement[3], *velocity[3], *acceleration[3]; /* at the cells */
  double *load[3];                                         /* from outside, with the reactions */
  double *p, *expansion, *heating; /* at the vertices: p, ln(volume ratio), the sources' power */
} panta_solid_state;

/* One implicit stage: velocity = (increment - `increment`) / tau, and so on to the acceleration. */
typedef struct panta_solid_stage {
  double time, elapsed, tau; /* tau is infinite in a static problem */
  double *increment[3], *velocity[3];
  mat3 *distortion;  /* of a material that relaxes: A0 before this stage's own relaxation */
  double *imbalance; /* in a static problem, the first residual */
  double *last_x;    /* and the increment before */
  double held_back;  /* the share of it that is not yet to be removed */
} panta_solid_stage;

/* The stored numbers of the whole run. */
enum {
  PANTA_SOLID_STEPS, /* 1 + the steps after which this state was, in an implicit run */
  PANTA_SOLID_WANTED_STEP,
  PANTA_SOLID_ENERGY, /* all that there is, less e_ref times the initial volume */
  PANTA_SOLID_GAIN,   /* of volume */
  PANTA_SOLID_KEPT_INVERSE_TAU,
  PANTA_SOLID_IS_KEPT,
  PANTA_SOLID_FRESH_ITERATIONS,
  PANTA_SOLID_WASTED_ITERATIONS,
  PANTA_SOLID_WRENCH,                          /* six; see spin.c */
  PANTA_SOLID_SCALES = PANTA_SOLID_WRENCH + 6, /* the largest sizes so far; see accuracy.c */
  PANTA_SOLID_NUMBERS = PANTA_SOLID_SCALES + 5
};

typedef struct panta_two_level panta_two_level;

struct panta_solid {
  panta_solver *solver;
  const panta_mesh *mesh;
  int dim;
  bool relaxes, yields, is_inelastic; /* the last is either of the first two */
  bool is_static;
  bool is_driven; /* by functions of time */
  bool walls_move;
  bool is_loose;   /* one body, which touches no wall */
  bool has_warned; /* of displacements that it cannot follow */

  panta_solid_element *element;
  panta_solid_face *face;
  panta_solid_boundary *boundary;
  panta_index *boundary_of;        /* a cell's boundary face, or -1 */
  panta_index *slot_start, *slots; /* the corners of elements at each owned vertex */
  double *vertex_volume;
  double volume, mass, length;
  double stress_level; /* of the start, in shear moduli: what rounding is relative to */
  double shortest_step;

  /* Stored. */
  panta_solid_state now;
  double *cell_mass, *element_mass, *vertex_rho;
  double *distortion[3][3];              /* A0, at the elements */
  double *relaxed_jump[3][3];            /* at the cells, in the material's frame */
  double *wall[3][3];                    /* [vertex of the boundary face][axis] */
  double *owed_heat;                     /* at the vertices: dissipated in the last step */
  double *plastic_strain, *plastic_rate; /* at the elements; the rate of the last step */
  double *numbers;
  /* The state for which the preconditioner was built. */
  double *kept_displacement[3], *kept_normal[3], *kept_stress, *kept_compliance;
  double *kept_share; /* of the elements of a material that yields: flow.kept */

  /* The step in the making. A vector has `dim` entries for each owned cell, and then one for each
   * owned vertex. The unknowns x are increments since `now`. */
  panta_solid_stage stage;
  panta_solid_state trial;
  double *x, *residual, *probe, *scratch, *weight;
  double *middle_velocity[3];
  panta_strained_element *strained_element;
  panta_strained_face *strained_face;
  panta_plastic_flow *flow;                                /* of the elements, since `now` */
  mat3 *relaxation;                                        /* dA0/dt at the step's start */
  double *compliance, *first_compliance, *first_p_by_heat; /* 1 / K; K and dp/dQ of `now` */
  double *source_force[3], *source_heat;

  panta_gmres gmres;
  panta_inverse inverse;
  double *cell_number, *vertex_number; /* their first rows in `inverse`; ghosts too */
  panta_two_level *two_level;          /* NULL where the whole matrix is factored */

  double *vertex_displacement[3], *wall_curvature;
  double *apex_strain[3][3]; /* the mean A - I around a vertex that faces the boundary */
  panta_totals totals;
  double strain_energy;
};

static inline panta_index panta_solid_unknowns(const panta_solid *solid) {
  return solid->dim * solid->mesh->owned.cells + solid->mesh->owned.vertices;
}

static inline double *panta_pressure_part(const panta_solid *solid, const double *vector) {
  return (double *)vector + (size_t)solid->dim * solid->mesh->owned.cells;
}

SPACE vec3 panta_cell_part(const panta_solid *solid, const double *vector, panta_index cell) {
  const double *part = &vector[(size_t)solid->dim * cell];
  return (vec3){{part[0], part[1], solid->dim == 3 ? part[2] : 0}};
}

SPACE void panta_set_cell_part(const panta_solid *solid, double *vector, panta_index cell,
                               vec3 value) {
  double *part = &vector[(size_t)solid->dim * cell];
  part[0] = value.at[0], part[1] = value.at[1];
  if (solid->dim == 3)
    part[2] = value.at[2];
}

SPACE mat3 panta_tensor_load(double *const arrays[3][3], panta_index i) {
  return (mat3){{vec_load(arrays[0], i), vec_load(arrays[1], i), vec_load(arrays[2], i)}};
}

SPACE void panta_tensor_store(double *const arrays[3][3], panta_index i, mat3 value) {
  EACH_OF_3(k)
  vec_store(arrays[k], i, value.row[k]);
}

/* A0 of `now`. */
SPACE mat3 panta_stored_distortion(const panta_solid *solid, panta_index e) {
  return panta_tensor_load(solid->distortion, e);
}

SPACE panta_support panta_cell_support(const panta_solid *solid, panta_index cell) {
  const panta_index f = solid->boundary_of[cell];
  return f < 0 ? PANTA_FREE : solid->boundary[f].support;
}

/* The part of v along which the walls leave a cell free. */
SPACE vec3 panta_free_part(const panta_solid *solid, panta_index cell, vec3 v) {
  const panta_support support = panta_cell_support(solid, cell);
  if (support != PANTA_SLIDES)
    return support == PANTA_FREE ? v : (vec3){{0}};
  const vec3 normal = solid->boundary[solid->boundary_of[cell]].normal;
  return vec_add(v, -vec_dot(v, normal), normal);
}

/* The gradient in an element of a field at the cells. */
SPACE mat3 panta_gradient_in(int dim, const panta_solid *solid, double *const field[3],
                             panta_index e) {
  const vec3 first = vec_in(dim, vec_load(field, solid->mesh->element_cell[0][e]));
  mat3 H = {0};
  EACH_OF_3(n)
  if (n < dim)
    H = mat_add_outer(
        H, vec_add(vec_in(dim, vec_load(field, solid->mesh->element_cell[n + 1][e])), -1, first),
        vec_in(dim, solid->element[e].gradient[n + 1]));
  return H;
}

SPACE mat3 panta_solid_gradient(const panta_solid *solid, double *const field[3], panta_index e) {
  return solid->dim == 2 ? panta_gradient_in(2, solid, field, e)
                         : panta_gradient_in(3, solid, field, e);
}

/* Defines the range task `name`, which calls each(dim, context, i) with a constant dimension. */
#define PANTA_SOLID_TASK(name, each)                                                               \
  static void name(const void *context, panta_index begin, panta_index end, panta_tally *tally) {  \
    const bool is_planar = ((const panta_solid *)context)->dim == 2;                               \
    (void)tally;                                                                                   \
    for (panta_index i = begin; is_planar && i < end; i++)                                         \
      each(2, context, i);                                                                         \
    for (panta_index i = begin; !is_planar && i < end; i++)                                        \
      each(3, context, i);                                                                         \
  }

static inline void panta_share_cells(const panta_solid *solid, double *const *arrays, int count) {
  panta_halo_exchange(solid->mesh->halo.near_cells, arrays, count);
  panta_halo_exchange(solid->mesh->halo.far_cells, arrays, count);
}

/* rho cs^2 of a cell, at the start. */
static inline double panta_cell_modulus(const panta_solid *solid, panta_index cell) {
  const double cs = solid->solver->step.material.cs;
  return cs * cs * solid->cell_mass[cell] / solid->face[cell].volume;
}

/* The share of a shear strain that outlasts an implicit stage. */
static inline double panta_unrelaxed_share(const panta_solid *solid, double tau) {
  return solid->relaxes ? 1 / (1 + 6 * tau / solid->solver->step.material.tau1) : 1;
}

/* setup.c */
panta_status panta_solid_create(panta_solver *solver, panta_error *error);
panta_status panta_solid_resume(panta_solid *solid, panta_error *error);

/* takeover.c, in this order. The second needs `now` evaluated, and leaves it so. */
void panta_solid_take_over(panta_solid *solid);
panta_status panta_solid_smooth_start(panta_solid *solid, panta_error *error);
panta_status panta_solid_show_displaced(panta_solid *solid, panta_error *error);

/* steady.c: goes to the static state, and to time.stop. */
panta_status panta_solid_settle(panta_solid *solid, panta_error *error);
/* Collective. Fails if a static problem leaves a rigid motion free. */
panta_status panta_solid_check_supports(const panta_solid *solid, panta_error *error);

/* walls.c, loads.c: what the plugins say at the stage's time. All are collective. */
typedef struct panta_solid_sites {
  int count;
  double position[3][PANTA_FACE_CHUNK], normal[3][PANTA_FACE_CHUNK];
  double initial[PANTA_STATE_WIDTH][PANTA_FACE_CHUNK], state[PANTA_STATE_WIDTH][PANTA_FACE_CHUNK];
} panta_solid_sites;
void panta_solid_add_site(const panta_solid *solid, panta_solid_sites *sites, panta_index face,
                          vec3 position, vec3 normal);
panta_status panta_solid_ask_boundary(const panta_solid *solid, const panta_patch *patch,
                                      panta_solid_sites *sites, double time, panta_error *error);
/* Moves the walls on from `now`, and puts their cells on them in x. */
panta_status panta_solid_move_walls(panta_solid *solid, panta_error *error);
/* These two take the positions of `trial`. */
panta_status panta_solid_load_surfaces(panta_solid *solid, panta_error *error);
panta_status panta_solid_place_sources(panta_solid *solid, panta_error *error);
/* Fills source_force and source_heat, with the velocity of `trial`. */
void panta_solid_ask_sources(const panta_solid *solid);
/* Whether a source changes the density or A. */
bool panta_sources_change_material(const panta_solver *solver);
/* The position of a condition's parameter `traction`, or -1 if the case gives none. */
int panta_traction_parameter(const panta_instance *condition);

/* residual.c */
/* Sets the displacement, velocity and pressure of `trial`. */
void panta_solid_try(const panta_solid *solid, const double *x);
/* Completes `trial` too. A state that is not physical gives NaN. */
void panta_solid_residual(const panta_solid *solid, const double *x, double *residual);

/* pressure.c */
/* Fills the first_ arrays from `now`, and shares the temperature where a flow stress needs it. */
void panta_solid_begin_pressure(const panta_solid *solid);
void panta_solid_pressure_residual(const panta_solid *solid, double *residual);

/* jumps.c */
void panta_solid_strain_faces(const panta_solid *solid);
void panta_solid_relax_jumps(const panta_solid *solid);

/* plastic.c */
/* Returns the strained elements to their flow stress, and fills `flow`. */
void panta_solid_yield(const panta_solid *solid);
/* Adds `flow` to the stored strain, and takes the rotation out of the strained elements' A. */
void panta_solid_keep_flow(const panta_solid *solid);
typedef struct panta_flow_change {
  double largest;  /* increment */
  double surprise; /* the increments less what the last rates foretold, over the strain reached */
} panta_flow_change;
/* Collective. */
panta_flow_change panta_solid_measure_flow(const panta_solid *solid);
/* A vertex's share of the plastic work since `now`. */
double panta_solid_plastic_heat(const panta_solid *solid, panta_index v);

/* newton.c: solves the stage, from the guess in x. PANTA_FAILED asks for a shorter step. */
panta_status panta_solid_solve(panta_solid *solid, panta_error *error);

/* matrix.c, two_level.c: the preconditioners, of the kept state. */
typedef struct panta_kept_element {
  vec3 gradient[PANTA_MAX_CORNERS];
  double volume, stiffness; /* the shear modulus times the volume */
} panta_kept_element;
panta_kept_element panta_kept_element_of(const panta_solid *solid, panta_index e);
/* The block of two basis functions with these gradients; `bulk` is in shear moduli. */
mat3 panta_elastic_block(double stiffness, double bulk, vec3 first, vec3 second);
double panta_kept_penalty(const panta_solid *solid, panta_index cell);
/* The projection on the directions that the walls leave free. */
mat3 panta_kept_freedom(const panta_solid *solid, panta_index cell);
panta_status panta_solid_create_preconditioner(panta_solid *solid, panta_error *error);
panta_status panta_solid_build_preconditioner(panta_solid *solid, panta_error *error);
void panta_solid_precondition(const panta_solid *solid, const double *r, double *z);
panta_status panta_two_level_create(panta_solid *solid, panta_error *error);
panta_status panta_two_level_build(panta_solid *solid, panta_error *error);
void panta_two_level_apply(const panta_solid *solid, const double *r, double *z);
void panta_two_level_free(panta_two_level *two_level);

/* accuracy.c */
/* The phase by which a step should advance the motion, and that by which `trial` does. The second
 * leaves in `scales` what an accepted step makes of the stored ones. */
double panta_solid_wanted_phase(const panta_solid *solid);
double panta_solid_measure_phase(const panta_solid *solid, double dt, double *scales);

/* spin.c */
vec3 panta_solid_first_node(const panta_solid *solid, panta_index cell);
/* Collective: the centre of mass. */
vec3 panta_solid_centre(const panta_solid *solid, const panta_solid_state *state);
/* Collective, and idle unless the body is loose. A wrench is a force and its torque about the
 * centre. The first adds that of the last residual's state; `impulse` is its integral over the
 * step. */
void panta_solid_add_wrench(const panta_solid *solid, double factor, double wrench[6]);
void panta_solid_keep_spin(const panta_solid *solid, const double impulse[6]);

/* accept.c: makes `trial` the present state. PANTA_FAILED leaves all as it was. */
panta_status panta_solid_accept(panta_solid *solid, panta_error *error);
/* Returns the mesh to `now`. */
void panta_solid_put_back(panta_solid *solid);
/* Evaluates `now` as a trial without inertia, into `residual`. */
panta_status panta_solid_stand_still(panta_solid *solid, panta_error *error);

/* energy.c: the totals of `now`, which must be `trial` too. Returns the energy that its state
 * holds, and sets the volume that it has gained. */
double panta_solid_measure(panta_solid *solid, double *gain);
/* The energy that comes from outside between `now` and `trial`. */
double panta_solid_supplied_energy(const panta_solid *solid);
/* After the step: what is missing from the balance has become heat. */
void panta_solid_close_balance(panta_solid *solid, double supplied);

/* publish.c */
/* Finds the vertices' displacement in `trial`, and moves the mesh. Returns the largest gap that
 * sliding opens at a curved wall; or on a fixed mesh, the largest displacement. */
double panta_solid_place_vertices(const panta_solid *solid);
/* Writes `trial` into the solver's own state. */
void panta_solid_publish(const panta_solid *solid);

#endif
