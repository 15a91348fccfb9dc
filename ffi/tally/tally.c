/* Counts what a rank sends, through MPI's profiling interface. The benchmarks preload this, since
 * PETSc's log misses hypre's messages, and Open MPI's monitor misses persistent ones. At the end,
 * each rank writes its messages, their bytes and its collectives into the folder RB_TALLY. */
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

static double messages, bytes, collectives;

/* The persistent sends that exist. */
enum { MOST_STANDING = 1 << 14 };
static struct {
  MPI_Request request;
  double size;
} standing[MOST_STANDING];
static int standing_count;

static double size_of(int count, MPI_Datatype type) {
  int size;
  PMPI_Type_size(type, &size);
  return (double)count * size;
}

static void note(double size) { messages++, bytes += size; }

static int place_of(MPI_Request request) {
  int k = standing_count - 1;
  while (k >= 0 && standing[k].request != request) k--;
  return k;
}

static void note_start(MPI_Request request) {
  const int k = place_of(request);
  if (k >= 0) note(standing[k].size);
}

#define MESSAGE const void *data, int count, MPI_Datatype type, int to, int tag, MPI_Comm comm

int MPI_Send(MESSAGE) {
  note(size_of(count, type));
  return PMPI_Send(data, count, type, to, tag, comm);
}

int MPI_Isend(MESSAGE, MPI_Request *request) {
  note(size_of(count, type));
  return PMPI_Isend(data, count, type, to, tag, comm, request);
}

int MPI_Send_init(MESSAGE, MPI_Request *request) {
  const int status = PMPI_Send_init(data, count, type, to, tag, comm, request);
  if (standing_count == MOST_STANDING) abort();
  standing[standing_count].request = *request;
  standing[standing_count++].size = size_of(count, type);
  return status;
}

int MPI_Request_free(MPI_Request *request) {
  const int k = place_of(*request);
  if (k >= 0) standing[k] = standing[--standing_count];
  return PMPI_Request_free(request);
}

int MPI_Start(MPI_Request *request) {
  note_start(*request);
  return PMPI_Start(request);
}

int MPI_Startall(int count, MPI_Request *requests) {
  for (int k = 0; k < count; k++) note_start(requests[k]);
  return PMPI_Startall(count, requests);
}

int MPI_Allreduce(const void *in, void *out, int count, MPI_Datatype type, MPI_Op op,
                  MPI_Comm comm) {
  collectives++;
  return PMPI_Allreduce(in, out, count, type, op, comm);
}

int MPI_Allgatherv(const void *in, int count, MPI_Datatype type, void *out, const int *counts,
                   const int *starts, MPI_Datatype out_type, MPI_Comm comm) {
  collectives++;
  return PMPI_Allgatherv(in, count, type, out, counts, starts, out_type, comm);
}

int MPI_Bcast(void *data, int count, MPI_Datatype type, int root, MPI_Comm comm) {
  collectives++;
  return PMPI_Bcast(data, count, type, root, comm);
}

int MPI_Finalize(void) {
  char path[4096];
  int rank;
  PMPI_Comm_rank(MPI_COMM_WORLD, &rank);
  snprintf(path, sizeof path, "%s/%d", getenv("RB_TALLY"), rank);
  FILE *file = fopen(path, "w");
  if (!file) abort();
  fprintf(file, "[%.0f, %.0f, %.0f]\n", messages, bytes, collectives);
  fclose(file);
  return PMPI_Finalize();
}
