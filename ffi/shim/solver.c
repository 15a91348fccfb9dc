/* Krylov solvers and BoomerAMG. */
#include "private.h"
#include <string.h>

struct RbSolver_ {
  KSP ksp;
  Vec b, x; /* Hold no storage: the caller's arrays are placed in them for each solve. */
};

/* hypre's defaults suit 2D; in 3D they give dense coarse levels. */
static const char *const boomeramg_options[][2] = {
    {"coarsen_type", "HMIS"}, {"interp_type", "ext+i"},    {"P_max", "4"},
    {"agg_nl", "1"},          {"strong_threshold", "0.5"},
};

/* PETSc offers these settings through its options only. Those that the user gave are kept. */
static PetscErrorCode tune_boomeramg(const char *prefix) {
  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(boomeramg_options); i++) {
    char name[256];
    PetscBool given;
    PetscCall(PetscSNPrintf(name, sizeof name, "-%spc_hypre_boomeramg_%s", prefix,
                            boomeramg_options[i][0]));
    PetscCall(PetscOptionsHasName(NULL, NULL, name, &given));
    if (!given) PetscCall(PetscOptionsSetValue(NULL, name, boomeramg_options[i][1]));
  }
  return 0;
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
  /* BoomerAMG is what PETSc's hypre preconditioner does unless told otherwise. */
  PetscCall(PCSetType(pc, strcmp(preconditioner, "boomeramg") ? preconditioner : PCHYPRE));
  PetscCall(KSPSetFromOptions(ksp));
  PetscCall(PetscObjectTypeCompare((PetscObject)pc, PCHYPRE, &hypre));
  if (hypre) {
    PetscCall(tune_boomeramg(prefix));
    PetscCall(PCSetFromOptions(pc));
  }
  PetscCall(PetscObjectTypeCompare((PetscObject)ksp, KSPPREONLY, &single_pass));
  PetscCall(KSPSetInitialGuessNonzero(ksp, single_pass ? PETSC_FALSE : PETSC_TRUE));
  /* A guess from the step before can be far worse than zero when the right side has just fallen
   * to nothing; that is no divergence. */
  PetscCall(KSPGetTolerances(ksp, &relative, &absolute, NULL, NULL));
  PetscCall(KSPSetTolerances(ksp, relative, absolute, PETSC_MAX_REAL, PETSC_DEFAULT));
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
