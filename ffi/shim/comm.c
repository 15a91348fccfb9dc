/* MPI collectives. */
#include "private.h"

RbStatus rb_comm_get(int32_t alone, RbComm *comm, int32_t *rank, int32_t *size) {
  static struct RbComm_ world, self;
  world.mpi = PETSC_COMM_WORLD;
  self.mpi = PETSC_COMM_SELF;
  *comm = alone ? &self : &world;
  PetscCallMPI(MPI_Comm_rank((*comm)->mpi, rank));
  PetscCallMPI(MPI_Comm_size((*comm)->mpi, size));
  return 0;
}

RbStatus rb_comm_reduce(RbComm comm, RbReduction how, int32_t count, double *values) {
  MPI_Op op = how == RB_SUM ? MPI_SUM : how == RB_MIN ? MPI_MIN : MPI_MAX;
  if (count) PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, values, count, MPI_DOUBLE, op, comm->mpi));
  return 0;
}

RbStatus rb_comm_broadcast(RbComm comm, int32_t root, int32_t bytes, void *data) {
  if (bytes) PetscCallMPI(MPI_Bcast(data, bytes, MPI_BYTE, root, comm->mpi));
  return 0;
}

RbStatus rb_comm_exchange(RbComm comm, int32_t item_bytes, const int32_t *sent, const void *out,
                          const int32_t *received, void *in) {
  int size, *out_starts, *in_starts;
  PetscCallMPI(MPI_Comm_size(comm->mpi, &size));
  PetscCall(PetscCalloc2(size, &out_starts, size, &in_starts));
  for (int r = 1; r < size; r++) {
    out_starts[r] = out_starts[r - 1] + sent[r - 1];
    in_starts[r] = in_starts[r - 1] + received[r - 1];
  }
  /* Counting in items keeps messages of over 2 GB within MPI's int counts. */
  MPI_Datatype item;
  PetscCallMPI(MPI_Type_contiguous(item_bytes, MPI_BYTE, &item));
  PetscCallMPI(MPI_Type_commit(&item));
  /* Empty arrays arrive as null, and MPI refuses two buffers at one address. */
  char none[2] = {0};
  PetscCallMPI(MPI_Alltoallv(out ? out : none, sent, out_starts, item, in ? in : none + 1, received,
                             in_starts, item, comm->mpi));
  PetscCallMPI(MPI_Type_free(&item));
  PetscCall(PetscFree2(out_starts, in_starts));
  return 0;
}
