/* Ghost updates, as a PETSc star forest. */
#include "private.h"
#include <petscsf.h>

struct RbHalo_ {
  PetscSF forest;
  int32_t owned;
};

RbStatus rb_halo_create(RbComm comm, int32_t owned, int32_t ghosts, const int32_t *ranks,
                        const int32_t *indices, RbHalo *halo) {
  PetscSFNode *sources;
  PetscCall(PetscMalloc1(ghosts, &sources));
  for (int32_t g = 0; g < ghosts; g++) {
    sources[g].rank = ranks[g];
    sources[g].index = indices[g];
  }
  PetscCall(PetscNew(halo));
  (*halo)->owned = owned;
  PetscCall(PetscSFCreate(comm->mpi, &(*halo)->forest));
  PetscCall(PetscSFSetGraph((*halo)->forest, owned, ghosts, NULL, PETSC_OWN_POINTER, sources,
                            PETSC_OWN_POINTER));
  PetscCall(PetscSFSetUp((*halo)->forest));
  return 0;
}

static double *ghosts_of(RbHalo halo, double *values) {
  return values ? values + halo->owned : NULL;
}

RbStatus rb_halo_begin(RbHalo halo, double *values) {
  return PetscSFBcastBegin(halo->forest, MPIU_REAL, values, ghosts_of(halo, values), MPI_REPLACE);
}

RbStatus rb_halo_end(RbHalo halo, double *values) {
  return PetscSFBcastEnd(halo->forest, MPIU_REAL, values, ghosts_of(halo, values), MPI_REPLACE);
}

RbStatus rb_halo_begin_sum(RbHalo halo, double *values) {
  return PetscSFReduceBegin(halo->forest, MPIU_REAL, ghosts_of(halo, values), values, MPI_SUM);
}

RbStatus rb_halo_end_sum(RbHalo halo, double *values) {
  return PetscSFReduceEnd(halo->forest, MPIU_REAL, ghosts_of(halo, values), values, MPI_SUM);
}

RbStatus rb_halo_destroy(RbHalo halo) {
  PetscCall(PetscSFDestroy(&halo->forest));
  PetscCall(PetscFree(halo));
  return 0;
}
