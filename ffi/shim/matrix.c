/* Distributed sparse matrices, and partitions of their graphs. */
#include "private.h"

static PetscErrorCode preallocate(Mat mat, int32_t rows, const int32_t *starts,
                                  const int32_t *columns, PetscInt *longest) {
  PetscInt *near, *far;
  PetscCall(PetscCalloc2(rows, &near, rows, &far));
  *longest = 0;
  for (int32_t row = 0; row < rows; row++) {
    for (int32_t k = starts[row]; k < starts[row + 1]; k++) (columns[k] < rows ? near : far)[row]++;
    *longest = PetscMax(*longest, near[row] + far[row]);
  }
  PetscCall(MatXAIJSetPreallocation(mat, 1, near, far, NULL, NULL));
  PetscCall(PetscFree2(near, far));
  return 0;
}

RbStatus rb_matrix_create(RbComm comm, int32_t rows, const int32_t *starts, const int32_t *columns,
                          const double *values, const double *numbering, RbMatrix *matrix) {
  Mat mat;
  PetscInt longest, *global;
  PetscCall(MatCreate(comm->mpi, &mat));
  PetscCall(MatSetSizes(mat, rows, rows, PETSC_DETERMINE, PETSC_DETERMINE));
  PetscCall(MatSetType(mat, MATAIJ));
  PetscCall(preallocate(mat, rows, starts, columns, &longest));
  PetscCall(MatSetOption(mat, MAT_NO_OFF_PROC_ENTRIES, PETSC_TRUE));
  PetscCall(PetscMalloc1(longest, &global));
  for (int32_t row = 0; row < rows; row++) {
    const PetscInt global_row = (PetscInt)numbering[row];
    PetscInt count = 0;
    for (int32_t k = starts[row]; k < starts[row + 1]; k++) {
      global[count++] = (PetscInt)numbering[columns[k]];
    }
    PetscCall(MatSetValues(mat, 1, &global_row, count, global, values + starts[row], ADD_VALUES));
  }
  PetscCall(PetscFree(global));
  PetscCall(MatAssemblyBegin(mat, MAT_FINAL_ASSEMBLY));
  PetscCall(MatAssemblyEnd(mat, MAT_FINAL_ASSEMBLY));
  PetscCall(PetscNew(matrix));
  (*matrix)->mat = mat;
  return 0;
}

RbStatus rb_matrix_partition(RbMatrix matrix, int32_t *ranks) {
  MatPartitioning partitioning;
  IS parts;
  PetscInt rows;
  const PetscInt *part;
  PetscCall(MatPartitioningCreate(PetscObjectComm((PetscObject)matrix->mat), &partitioning));
  PetscCall(MatPartitioningSetAdjacency(partitioning, matrix->mat));
  PetscCall(MatPartitioningSetType(partitioning, MATPARTITIONINGPTSCOTCH));
  PetscCall(MatPartitioningSetFromOptions(partitioning));
  PetscCall(MatPartitioningApply(partitioning, &parts));
  PetscCall(ISGetLocalSize(parts, &rows));
  PetscCall(ISGetIndices(parts, &part));
  for (PetscInt row = 0; row < rows; row++) ranks[row] = (int32_t)part[row];
  PetscCall(ISRestoreIndices(parts, &part));
  PetscCall(ISDestroy(&parts));
  PetscCall(MatPartitioningDestroy(&partitioning));
  return 0;
}

RbStatus rb_matrix_destroy(RbMatrix matrix) {
  PetscCall(MatDestroy(&matrix->mat));
  PetscCall(PetscFree(matrix));
  return 0;
}
