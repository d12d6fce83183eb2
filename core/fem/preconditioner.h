/* Strong preconditioners for the conjugate gradient loop, behind one interface. */
#ifndef PANTA_FEM_PRECONDITIONER_H
#define PANTA_FEM_PRECONDITIONER_H

#include "base/error.h"
#include "base/memory.h"

typedef enum panta_linear_method {
  PANTA_SOLVE_AUTO,
  PANTA_SOLVE_CG,
  PANTA_SOLVE_CHOLMOD,
  PANTA_SOLVE_AMG
} panta_linear_method;

/* A symmetric positive definite matrix by rows: both triangles, the diagonal first in each row. */
typedef struct panta_csr {
  int dim; /* of the mesh */
  panta_index rows;
  const panta_index *start, *column;
  const double *value;
  /* Only for AMG: all ranks hold rows, this one's from `first_row` on, and columns count in the
   * whole matrix. Building and applying are then collective. */
  bool is_divided;
  panta_index first_row;
  int components; /* for AMG: so many unknowns take turns in the rows; 0 is 1 */
  /* CHOLMOD reads only the entries left of the diagonal. It takes a matrix [A B; B^T -C] too. */
  bool is_quasi_definite;
} panta_csr;

typedef struct panta_preconditioner panta_preconditioner;

bool panta_preconditioner_exists(panta_linear_method method);

/* Builds a CHOLMOD factor or an AMG hierarchy, and keeps no pointer into `matrix`. If
 * *preconditioner is not NULL, it is one of the same method and pattern, and gets the new values.
 * The result depends only on the matrix: not on earlier values, nor on the number of threads. */
panta_status panta_preconditioner_build(panta_preconditioner **preconditioner,
                                        panta_linear_method method, const panta_csr *matrix,
                                        panta_error *error);

/* z = B r, where B is symmetric, positive definite and near the matrix's inverse. */
void panta_preconditioner_apply(panta_preconditioner *preconditioner, const double *r, double *z);

void panta_preconditioner_free(panta_preconditioner *preconditioner);

#endif
