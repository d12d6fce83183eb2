/* The boundary's part in the redistribution. A free or open face passes the mean of its vertices'
 * volumes, so its cell would thin under every crest. Each vertex is credited with what it passes
 * beyond that mean, and the face's cell takes that volume of the vertex's mixture. */
#include "stages/boundary/boundary.h"
#include "stages/motion/motion.h"

typedef struct credit {
  panta_index cell, vertex;
  double volume; /* that the cell takes; negative if it gives */
} credit;

/* One for each vertex of each boundary face, in turn. */
static panta_index credit_count(const panta_solver *solver) {
  return solver->has_free_surface || solver->openings
             ? solver->mesh->dim * solver->mesh->boundary_faces
             : 0;
}

static credit credit_at(const panta_solver *solver, panta_index n) {
  const panta_index f = n / solver->mesh->dim;
  const panta_boundary_face *face = &solver->boundary[f];
  const panta_index v = solver->step.cell_vertex[n % solver->mesh->dim][face->cell];
  const double beyond = face->rule.surface == PANTA_BC_CLOSED ? 0
                        : face->rule.surface == PANTA_BC_FREE
                            ? panta_surface_beyond_face(&solver->step, face, v)
                            : panta_opening_beyond_face(solver, f, v);
  return (credit){face->cell, v, solver->primitive.low_mach[face->cell] * beyond};
}

void panta_boundary_credit_vertices(panta_solver *solver) {
  for (panta_index n = 0; n < credit_count(solver); n++) {
    const credit at = credit_at(solver, n);
    solver->redistribution.dilatation[at.vertex] += at.volume;
  }
}

void panta_boundary_fill_cells(panta_solver *solver) {
  const panta_step *step = &solver->step;
  const panta_redistribution *vertex = &solver->redistribution;
  for (panta_index n = 0; n < credit_count(solver); n++) {
    const credit at = credit_at(solver, n);
    for (int v = 0; at.volume != 0 && v <= step->layout.energy; v++)
      solver->star.cell[v][at.cell] +=
          at.volume * vertex->donated[v][at.vertex] / step->after.cell_volume[at.cell];
    if (at.volume != 0 && step->potential.exists)
      vertex->work[at.vertex] +=
          at.volume * vertex->donated[0][at.vertex] *
          (step->potential.at_vertices[at.vertex] - step->potential.at_cells[at.cell]);
  }
}

void panta_boundary_donate_scalar(const panta_solver *solver, const double *Y, double *donated) {
  const panta_redistribution *vertex = &solver->redistribution;
  for (panta_index n = 0; n < credit_count(solver); n++) {
    const credit at = credit_at(solver, n);
    if (at.volume >= 0 || at.vertex >= solver->mesh->owned.vertices)
      continue;
    vertex->given[at.vertex] -= at.volume;
    donated[at.vertex] -= at.volume / vertex->given[at.vertex] *
                          (vertex->donated[0][at.vertex] * Y[at.cell] - donated[at.vertex]);
  }
}

void panta_boundary_fill_scalar(const panta_solver *solver, const double *Y, const double *donated,
                                double *at_cells) {
  for (panta_index n = 0; n < credit_count(solver); n++) {
    const credit at = credit_at(solver, n);
    if (at.volume != 0)
      at_cells[at.cell] +=
          at.volume / solver->step.after.cell_volume[at.cell] *
          (at.volume > 0 ? donated[at.vertex]
                         : solver->redistribution.donated[0][at.vertex] * Y[at.cell]);
  }
}
