/* Krylov solvers and BoomerAMG. */
#include "private.h"
#include <string.h>

struct RbSolver_ {
  KSP ksp;
  Vec b, x; /* Hold no storage: the caller's arrays are placed in them for each solve. */
  int32_t fewest;
  void *usual_test; /* The state of PETSc's own test of convergence. */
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

/* PETSc offers many settings through its options only. Those that the user gave are kept, and
 * ours are noted in `lent` and taken back afterwards, so that they reach no other solver. */
typedef struct {
  int count;
  char names[256][128];
} Lent;

static PetscErrorCode lend(Lent *lent, const char *prefix, const char *name, const char *value) {
  PetscBool given;
  PetscCheck(lent->count < (int)PETSC_STATIC_ARRAY_LENGTH(lent->names), PETSC_COMM_SELF,
             PETSC_ERR_USER, "A solver has too many options.");
  char *whole = lent->names[lent->count];
  PetscCall(PetscSNPrintf(whole, sizeof lent->names[0], "-%s%s", prefix, name));
  PetscCall(PetscOptionsHasName(NULL, NULL, whole, &given));
  if (given) return 0;
  PetscCall(PetscOptionsSetValue(NULL, whole, value));
  lent->count++;
  return 0;
}

static PetscErrorCode lend_all(Lent *lent, const char *prefix, Options options) {
  for (int i = 0; options[i][0]; i++) PetscCall(lend(lent, prefix, options[i][0], options[i][1]));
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

static PetscErrorCode test_convergence(KSP ksp, PetscInt iteration, PetscReal norm,
                                       KSPConvergedReason *reason, void *context) {
  const RbSolver solver = context;
  PetscCall(KSPConvergedDefault(ksp, iteration, norm, reason, solver->usual_test));
  if (*reason > 0 && iteration < solver->fewest && norm > 0) *reason = KSP_CONVERGED_ITERATING;
  return 0;
}

RbStatus rb_solver_create(RbMatrix matrix, RbMatrix approximation, const char *method,
                          double relative, double absolute, int32_t fewest, RbSolver *solver) {
  KSP ksp;
  PetscCall(KSPCreate(PetscObjectComm((PetscObject)matrix->mat), &ksp));
  PetscCall(KSPSetOperators(ksp, matrix->mat, approximation->mat));
  PetscCall(KSPSetType(ksp, method));
  /* A guess from the step before can be far worse than zero when the right side has just fallen
   * to nothing; that is no divergence. */
  PetscCall(KSPSetTolerances(ksp, relative, absolute, PETSC_MAX_REAL, PETSC_DEFAULT));
  PetscCall(PetscNew(solver));
  (*solver)->ksp = ksp;
  (*solver)->fewest = fewest;
  PetscCall(KSPConvergedDefaultCreate(&(*solver)->usual_test));
  PetscCall(KSPSetConvergenceTest(ksp, test_convergence, *solver, NULL));
  PetscCall(borrowing_vector(matrix->mat, &(*solver)->b));
  PetscCall(borrowing_vector(matrix->mat, &(*solver)->x));
  return 0;
}

/* Options for field f start with fieldsplit_f_. */
static PetscErrorCode split_fields(PC pc, Vec layout, const int32_t *fields) {
  const MPI_Comm comm = PetscObjectComm((PetscObject)pc);
  PetscInt low, high, *rows;
  int last = 0;
  PetscCall(VecGetOwnershipRange(layout, &low, &high));
  for (PetscInt row = low; row < high; row++) last = PetscMax(last, fields[row - low]);
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &last, 1, MPI_INT, MPI_MAX, comm));
  PetscCall(PetscMalloc1(high - low, &rows));
  for (int field = 0; field <= last; field++) {
    IS members;
    PetscInt count = 0;
    for (PetscInt row = low; row < high; row++) {
      if (fields[row - low] == field) rows[count++] = row;
    }
    PetscCall(ISCreateGeneral(comm, count, rows, PETSC_COPY_VALUES, &members));
    PetscCall(PCFieldSplitSetIS(pc, NULL, members));
    PetscCall(ISDestroy(&members));
  }
  PetscCall(PetscFree(rows));
  return 0;
}

static PetscErrorCode set_up(RbSolver solver, const char *prefix, const char *preconditioner,
                             const int32_t *fields, Lent *lent) {
  const KSP ksp = solver->ksp;
  PC pc;
  PetscBool single_pass, hypre;
  PetscCall(KSPGetPC(ksp, &pc));
  PetscCall(PCSetType(pc, type_of(preconditioner)));
  if (!strcmp(preconditioner, PCFIELDSPLIT)) PetscCall(split_fields(pc, solver->b, fields));
  PetscCall(KSPSetFromOptions(ksp));
  PetscCall(PetscObjectTypeCompare((PetscObject)pc, PCHYPRE, &hypre));
  PetscCall(PetscObjectTypeCompare((PetscObject)ksp, KSPPREONLY, &single_pass));
  PetscCall(KSPSetInitialGuessNonzero(ksp, single_pass ? PETSC_FALSE : PETSC_TRUE));
  if (hypre || !strcmp(preconditioner, "block-icc")) {
    PetscCall(lend_all(lent, prefix, hypre ? boomeramg : block_icc));
    PetscCall(PCSetFromOptions(pc));
  }
  PetscCall(KSPSetUp(ksp));
  return 0;
}

RbStatus rb_solver_set_up(RbSolver solver, const char *prefix, const char *preconditioner,
                          const int32_t *fields, int32_t count, const uint8_t *defaults) {
  static Lent lent;
  if (prefix[0]) PetscCall(KSPSetOptionsPrefix(solver->ksp, prefix));
  PetscErrorCode status = 0;
  for (const char *name = (const char *)defaults; !status && count > 0; count--) {
    const char *value = name + strlen(name) + 1;
    status = lend(&lent, prefix, name, value);
    name = value + strlen(value) + 1;
  }
  if (!status) status = set_up(solver, prefix, preconditioner, fields, &lent);
  while (lent.count > 0) PetscCall(PetscOptionsClearValue(NULL, lent.names[--lent.count]));
  return status;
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
  PetscCall(KSPConvergedDefaultDestroy(solver->usual_test));
  PetscCall(VecDestroy(&solver->b));
  PetscCall(VecDestroy(&solver->x));
  PetscCall(PetscFree(solver));
  return 0;
}
