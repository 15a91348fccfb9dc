/* Distributed sparse matrices, and partitions of their graphs. */
#define _GNU_SOURCE
#include "private.h"
#include <dlfcn.h>
#include <petsc/private/petscimpl.h>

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

/* A rank keeps its own columns and the others' in two matrices. `far` is null on a lone rank, and
 * `far_columns` gives its columns' global numbers, ascending. */
static PetscErrorCode parts_of(Mat mat, Mat *near, Mat *far, const PetscInt **far_columns) {
  PetscBool shared;
  PetscCall(PetscObjectTypeCompare((PetscObject)mat, MATMPIAIJ, &shared));
  *near = mat, *far = NULL, *far_columns = NULL;
  if (shared) PetscCall(MatMPIAIJGetSeqAIJ(mat, near, far, far_columns));
  return 0;
}

/* The position of an entry among the values of a part, or -1. */
static PetscErrorCode find_entry(Mat part, PetscInt row, PetscInt column, PetscInt *place) {
  const PetscInt *starts, *columns;
  PetscCall(MatSeqAIJGetCSRAndMemType(part, &starts, &columns, NULL, NULL));
  PetscCall(PetscFindInt(column, starts[row + 1] - starts[row], columns + starts[row], place));
  *place = *place < 0 ? -1 : starts[row] + *place;
  return 0;
}

/* Places count up from 0 in the near part, and down from -2 in the far one. */
RbStatus rb_matrix_locate(RbMatrix matrix, int32_t first, int32_t rows, const int32_t *starts,
                          const int32_t *columns, const double *numbering, int32_t *places) {
  Mat near, far;
  const PetscInt *far_columns;
  PetscInt low, high, far_count = 0;
  PetscCall(parts_of(matrix->mat, &near, &far, &far_columns));
  PetscCall(MatGetOwnershipRange(matrix->mat, &low, &high));
  if (far) PetscCall(MatGetSize(far, NULL, &far_count));
  for (int32_t row = 0; row < rows; row++) {
    for (int32_t k = starts[row]; k < starts[row + 1]; k++) {
      PetscInt column = (PetscInt)numbering[columns[k]], place = -1;
      if (column >= low && column < high) {
        PetscCall(find_entry(near, first + row, column - low, &place));
        places[k] = (int32_t)place;
      } else {
        PetscCall(PetscFindInt(column, far_count, far_columns, &column));
        if (column >= 0) PetscCall(find_entry(far, first + row, column, &place));
        places[k] = (int32_t)(-2 - place);
      }
    }
  }
  return 0;
}

RbStatus rb_matrix_overwrite(RbMatrix matrix, int32_t count, const int32_t *places,
                             const double *values) {
  Mat near, far;
  const PetscInt *far_columns;
  PetscScalar *near_values, *far_values = NULL;
  PetscCall(parts_of(matrix->mat, &near, &far, &far_columns));
  PetscCall(MatSeqAIJGetArray(near, &near_values));
  if (far) PetscCall(MatSeqAIJGetArray(far, &far_values));
  for (int32_t k = 0; k < count; k++) {
    if (places[k] >= 0) near_values[places[k]] = values[k];
    if (places[k] < -1) far_values[-2 - places[k]] = values[k];
  }
  PetscCall(MatSeqAIJRestoreArray(near, &near_values));
  if (far) PetscCall(MatSeqAIJRestoreArray(far, &far_values));
  /* This is how a solver learns that factors of the matrix are out of date. */
  PetscCall(PetscObjectStateIncrease((PetscObject)matrix->mat));
  return 0;
}

RbStatus rb_matrix_set_null_space(RbMatrix matrix, const double *vector) {
  Vec basis;
  MatNullSpace space;
  PetscScalar *values;
  PetscInt rows;
  PetscCall(MatCreateVecs(matrix->mat, &basis, NULL));
  PetscCall(VecGetLocalSize(basis, &rows));
  PetscCall(VecGetArray(basis, &values));
  PetscCall(PetscArraycpy(values, vector, rows));
  PetscCall(VecRestoreArray(basis, &values));
  PetscCall(VecNormalize(basis, NULL));
  PetscCall(
      MatNullSpaceCreate(PetscObjectComm((PetscObject)basis), PETSC_FALSE, 1, &basis, &space));
  PetscCall(MatSetNullSpace(matrix->mat, space));
  PetscCall(MatNullSpaceDestroy(&space));
  PetscCall(VecDestroy(&basis));
  return 0;
}

RbStatus rb_matrix_partition(RbMatrix matrix, int32_t *ranks) {
  MatPartitioning partitioning;
  IS parts;
  PetscInt rows;
  const PetscInt *part;
  /* Debian's PETSc with 64-bit indices is linked to a PT-Scotch with 32-bit ones. */
  int (*index_size)(void) = (int (*)(void))dlsym(RTLD_DEFAULT, "SCOTCH_numSizeof");
  PetscCheck(!index_size || index_size() == sizeof(PetscInt), PETSC_COMM_SELF, PETSC_ERR_USER,
             "This PETSc and its PT-Scotch have indices of different widths, so mesh.partition "
             "must be curve.");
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
