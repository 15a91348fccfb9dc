/* Starting and stopping MPI and PETSc, and keeping their error messages. */
#define _DEFAULT_SOURCE
#include "private.h"
#include <hdf5.h>
#include <malloc.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#if defined(PETSC_HAVE_HYPRE)
#include <HYPRE_config.h>
#else
#define HYPRE_RELEASE_VERSION "absent"
#endif
#if defined(PETSC_HAVE_PTSCOTCH)
#define PTSCOTCH "present"
#else
#define PTSCOTCH "absent"
#endif

static char message[2048] = "PETSc could not start";
/* Failures are announced here, where they cannot be mistaken for a collective still under way. */
static MPI_Comm failures;

const char *rb_error_message(void) { return message; }

static PetscErrorCode keep_message(MPI_Comm comm, int line, const char *function, const char *file,
                                   PetscErrorCode code, PetscErrorType type, const char *text,
                                   void *context) {
  (void)comm, (void)line, (void)file, (void)context;
  if (type != PETSC_ERROR_INITIAL) return code;
  if (!text || !text[0] || text[0] == ' ') (void)PetscErrorMessage(code, &text, NULL);
  if (!text) text = "unknown error";
  if (code == PETSC_ERR_USER) {
    snprintf(message, sizeof message, "%s", text);
  } else {
    snprintf(message, sizeof message, "%s (in %s)", text, function);
  }
  return code;
}

/* A rank that exits with an error must not wait for the others: its launcher ends them. */
static void stop_on_success(int status, void *context) {
  (void)context;
  if (status == 0) (void)rb_runtime_stop();
}

/* When SuperLU_DIST is loaded, it stops `free` from ever returning memory to the system. */
static void restore_malloc(void) {
#if defined(PETSC_HAVE_SUPERLU_DIST) && defined(M_MMAP_MAX)
  mallopt(M_MMAP_MAX, 65536);
  mallopt(M_MMAP_THRESHOLD, 1 << 20);
  mallopt(M_TRIM_THRESHOLD, 8 << 20);
#endif
}

RbStatus rb_runtime_start(int32_t count, const uint8_t *options) {
  if (PetscInitializeCalled) return 0;
  restore_malloc();
  /* PETSc keeps these pointers, so they are never freed. */
  static int argc;
  static char **argv;
  argv = calloc((size_t)count + 3, sizeof *argv);
  if (!argv) return PETSC_ERR_MEM;
  argv[argc++] = "rheobase";
  argv[argc++] = "-no_signal_handler";
  for (const char *word = (const char *)options; count-- > 0; word += strlen(word) + 1) {
    argv[argc++] = strdup(word);
  }
  int provided;
  if (MPI_Init_thread(NULL, NULL, MPI_THREAD_SERIALIZED, &provided)) return PETSC_ERR_MPI;
  if (MPI_Comm_dup(MPI_COMM_WORLD, &failures)) return PETSC_ERR_MPI;
  PetscCall(PetscPushErrorHandler(keep_message, NULL));
  PetscCall(PetscInitialize(&argc, &argv, NULL, NULL));
  strcpy(message, "A library under PETSc failed, and gave no reason.");
  on_exit(stop_on_success, NULL);
  return 0;
}

RbStatus rb_runtime_stop(void) {
  if (!PetscInitializeCalled) return 0;
  PetscCall(PetscFinalize());
  return MPI_Finalize() ? PETSC_ERR_MPI : 0;
}

RbStatus rb_runtime_all_failed(double seconds, int32_t *all) {
  MPI_Request request;
  int done = 0;
  PetscCallMPI(MPI_Ibarrier(failures, &request));
  for (double end = MPI_Wtime() + seconds; !done && MPI_Wtime() < end; usleep(1000)) {
    PetscCallMPI(MPI_Test(&request, &done, MPI_STATUS_IGNORE));
  }
  *all = done;
  return 0;
}

RbStatus rb_runtime_option_used(const char *name, int32_t *used) {
  PetscBool flag;
  PetscCall(PetscOptionsUsed(NULL, name, &flag));
  *used = flag;
  return 0;
}

const char *rb_runtime_versions(void) {
  static char text[512];
  char mpi[MPI_MAX_LIBRARY_VERSION_STRING] = "unknown";
  int length;
  if (MPI_Get_library_version(mpi, &length) == MPI_SUCCESS) mpi[strcspn(mpi, ",\n")] = 0;
  snprintf(text, sizeof text,
           "petsc=%d.%d.%d\npetscIndexBits=%d\nhypre=%s\nptScotch=%s\nmpi=%.100s\nhdf5=%d.%d.%d",
           PETSC_VERSION_MAJOR, PETSC_VERSION_MINOR, PETSC_VERSION_SUBMINOR,
           (int)(8 * sizeof(PetscInt)), HYPRE_RELEASE_VERSION, PTSCOTCH, mpi, H5_VERS_MAJOR,
           H5_VERS_MINOR, H5_VERS_RELEASE);
  return text;
}
