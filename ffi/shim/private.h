/* What the shim's files share. Every call is checked by PetscCall or one of its relatives, and
 * the handler in runtime.c keeps the message. */
#pragma once
#include "shim.h"
#include <petscksp.h>

#if PETSC_VERSION_LT(3, 18, 0)
#error "Rheobase needs PETSc 3.18 or later"
#endif
#if defined(PETSC_USE_COMPLEX) || !defined(PETSC_USE_REAL_DOUBLE)
#error "Rheobase needs a PETSc with real double-precision scalars"
#endif
#if !defined(PETSC_HAVE_HDF5)
#error "Rheobase needs a PETSc configured with parallel HDF5"
#endif

struct RbComm_ {
  MPI_Comm mpi;
};

struct RbMatrix_ {
  Mat mat;
};
