/* Krylov solvers and BoomerAMG. */
#include "private.h"
#include <string.h>

struct RbSolver_ {
  KSP ksp;
  Vec b, x; /* Hold no storage: the caller's arrays are placed in them for each solve. */
};

typedef const char *const Options[][2];

/* hypre's defaults suit 2D; in 3D they give dense coarse levels. */
static Options boomeramg = {
    {"pc_hypre_boomeramg_coarsen_type", "HMIS"},
    {"pc_hypre_boomeramg_interp_type", "ext+i"},
    {"pc_hypre_boomeramg_P_max", "4"},
    {"pc_hypre_boomeramg_agg_nl", "1"},
    {"pc_hypre_boomeramg_strong_threshold", "0.5"},
    {NULL, NULL},
};

/* With this much fill, a small cluster of unknowns is factored exactly. */
static Options block_icc = {{"sub_pc_type", "icc"}, {"sub_pc_factor_levels", "4"}, {NULL, NULL}};

/* PETSc offers these settings through its options only. Those that the user gave are kept, and
 * ours are taken back afterwards, so that they reach no other solver. */
static PetscErrorCode set_up_with(KSP ksp, const char *prefix, Options options) {
  char names[8][256];
  int added = 0;
  PC pc;
  for (int i = 0; options[i][0]; i++) {
    PetscBool given;
    PetscCall(PetscSNPrintf(names[added], sizeof names[0], "-%s%s", prefix, options[i][0]));
    PetscCall(PetscOptionsHasName(NULL, NULL, names[added], &given));
    if (!given) PetscCall(PetscOptionsSetValue(NULL, names[added++], options[i][1]));
  }
  PetscCall(KSPGetPC(ksp, &pc));
  PetscCall(PCSetFromOptions(pc));
  PetscCall(KSPSetUp(ksp));
  while (added > 0) PetscCall(PetscOptionsClearValue(NULL, names[--added]));
  return 0;
}

/* BoomerAMG is what PETSc's hypre preconditioner does unless told otherwise. */
static PCType type_of(const char *preconditioner) {
  if (!strcmp(preconditioner, "boomeramg")) return PCHYPRE;
  return strcmp(preconditioner, "block-icc") ? preconditioner : PCBJACOBI;
}

static PetscErrorCode borrowing_vector(Mat mat, Vec *vector) {
  const MPI_Comm comm = PetscObjectComm((PetscObject)mat);
  PetscInt rows;
  int size;
  PetscCall(MatGetLocalSize(mat, &rows, NULL));
  PetscCallMPI(MPI_Comm_size(comm, &size));
  if (size == 1) return VecCreateSeqWithArray(comm, 1, rows, NULL, vector);
  return VecCreateMPIWithArray(comm, 1, rows, PETSC_DECIDE, NULL, vector);
}

RbStatus rb_solver_create(RbMatrix matrix, const char *prefix, const char *method,
                          const char *preconditioner, double relative, double absolute,
                          RbSolver *solver) {
  KSP ksp;
  PC pc;
  PetscBool single_pass, hypre;
  PetscCall(KSPCreate(PetscObjectComm((PetscObject)matrix->mat), &ksp));
  if (prefix[0]) PetscCall(KSPSetOptionsPrefix(ksp, prefix));
  PetscCall(KSPSetOperators(ksp, matrix->mat, matrix->mat));
  PetscCall(KSPSetType(ksp, method));
  PetscCall(KSPSetTolerances(ksp, relative, absolute, PETSC_DEFAULT, PETSC_DEFAULT));
  PetscCall(KSPGetPC(ksp, &pc));
  PetscCall(PCSetType(pc, type_of(preconditioner)));
  PetscCall(KSPSetFromOptions(ksp));
  PetscCall(PetscObjectTypeCompare((PetscObject)pc, PCHYPRE, &hypre));
  PetscCall(PetscObjectTypeCompare((PetscObject)ksp, KSPPREONLY, &single_pass));
  PetscCall(KSPSetInitialGuessNonzero(ksp, single_pass ? PETSC_FALSE : PETSC_TRUE));
  /* A guess from the step before can be far worse than zero when the right side has just fallen
   * to nothing; that is no divergence. */
  PetscCall(KSPGetTolerances(ksp, &relative, &absolute, NULL, NULL));
  PetscCall(KSPSetTolerances(ksp, relative, absolute, PETSC_MAX_REAL, PETSC_DEFAULT));
  if (hypre || !strcmp(preconditioner, "block-icc")) {
    PetscCall(set_up_with(ksp, prefix, hypre ? boomeramg : block_icc));
  }
  PetscCall(KSPSetUp(ksp));
  PetscCall(PetscNew(solver));
  (*solver)->ksp = ksp;
  PetscCall(borrowing_vector(matrix->mat, &(*solver)->b));
  PetscCall(borrowing_vector(matrix->mat, &(*solver)->x));
  return 0;
}

RbStatus rb_solver_solve(RbSolver solver, const double *b, double *x, int32_t *iterations) {
  KSPConvergedReason reason;
  PetscInt count;
  PetscCall(VecPlaceArray(solver->b, b));
  PetscCall(VecPlaceArray(solver->x, x));
  PetscCall(KSPSolve(solver->ksp, solver->b, solver->x));
  PetscCall(VecResetArray(solver->b));
  PetscCall(VecResetArray(solver->x));
  PetscCall(KSPGetIterationNumber(solver->ksp, &count));
  PetscCall(KSPGetConvergedReason(solver->ksp, &reason));
  *iterations = (int32_t)count;
  PetscCheck(reason > 0, PETSC_COMM_SELF, PETSC_ERR_USER,
             "The linear solver did not converge: %s after %d iterations.",
             KSPConvergedReasons[reason], *iterations);
  return 0;
}

const char *rb_solver_method(RbSolver solver) {
  KSPType type;
  if (KSPGetType(solver->ksp, &type)) return "unknown";
  return strcmp(type, KSPPREONLY) ? type : "direct";
}

RbStatus rb_solver_destroy(RbSolver solver) {
  PetscCall(KSPDestroy(&solver->ksp));
  PetscCall(VecDestroy(&solver->b));
  PetscCall(VecDestroy(&solver->x));
  PetscCall(PetscFree(solver));
  return 0;
}
