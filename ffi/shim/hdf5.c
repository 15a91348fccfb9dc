/* Tables of numbers in an HDF5 file, of which each rank writes or reads a run of rows. */
#include "private.h"
#include <hdf5.h>

struct RbHdf5_ {
  hid_t file, transfer;
};

static char cause[512];

/* The innermost entry of HDF5's error stack holds the system's reason, such as a full disk. */
static herr_t keep_innermost(unsigned depth, const H5E_error2_t *error, void *context) {
  (void)context;
  if (depth == 0) snprintf(cause, sizeof cause, "%s", error->desc);
  return 0;
}

#define CHECK(call)                                                                                \
  do {                                                                                             \
    if ((call) < 0) {                                                                              \
      H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, keep_innermost, NULL);                                \
      SETERRQ(PETSC_COMM_SELF, PETSC_ERR_USER, "HDF5: %s", cause);                                 \
    }                                                                                              \
  } while (0)

static hid_t native_type(RbNumberType type) {
  if (type == RB_INT32) return H5T_NATIVE_INT32;
  return type == RB_FLOAT32 ? H5T_NATIVE_FLOAT : H5T_NATIVE_DOUBLE;
}

/* Without the lock, the frames so far can be read while a run goes on. */
static RbStatus forgo_lock(hid_t access) {
  (void)access;
#if H5_VERSION_GE(1, 10, 7) && !(H5_VERS_MINOR == 12 && H5_VERS_RELEASE == 0)
  CHECK(H5Pset_file_locking(access, 0, 1));
#endif
  return 0;
}

RbStatus rb_hdf5_create(RbComm comm, const char *path, int32_t keep, RbHdf5 *file) {
  struct RbHdf5_ opened;
  hid_t access;
  int size;
  PetscCallMPI(MPI_Comm_size(comm->mpi, &size));
  CHECK(H5Eset_auto2(H5E_DEFAULT, NULL, NULL));
  CHECK(access = H5Pcreate(H5P_FILE_ACCESS));
  CHECK(opened.transfer = H5Pcreate(H5P_DATASET_XFER));
  if (size > 1) {
    CHECK(H5Pset_fapl_mpio(access, comm->mpi, MPI_INFO_NULL));
    CHECK(H5Pset_dxpl_mpio(opened.transfer, H5FD_MPIO_COLLECTIVE));
  }
  PetscCall(forgo_lock(access));
  CHECK(opened.file = keep ? H5Fopen(path, H5F_ACC_RDWR, access)
                           : H5Fcreate(path, H5F_ACC_TRUNC, H5P_DEFAULT, access));
  CHECK(H5Pclose(access));
  PetscCall(PetscNew(file));
  **file = opened;
  return 0;
}

RbStatus rb_hdf5_define(RbHdf5 file, const char *name, RbNumberType type, int32_t rows,
                        int32_t width, double *start) {
  const hsize_t shape[2] = {(hsize_t)rows, (hsize_t)width};
  hid_t space, links, creation, dataset;
  CHECK(space = H5Screate_simple(width == 1 ? 1 : 2, shape, NULL));
  CHECK(links = H5Pcreate(H5P_LINK_CREATE));
  CHECK(H5Pset_create_intermediate_group(links, 1));
  CHECK(creation = H5Pcreate(H5P_DATASET_CREATE));
  CHECK(H5Pset_alloc_time(creation, H5D_ALLOC_TIME_EARLY));
  CHECK(dataset =
            H5Dcreate2(file->file, name, native_type(type), space, links, creation, H5P_DEFAULT));
  *start = rows ? (double)H5Dget_offset(dataset) : 0;
  CHECK(H5Dclose(dataset));
  CHECK(H5Pclose(creation));
  CHECK(H5Pclose(links));
  CHECK(H5Sclose(space));
  return 0;
}

RbStatus rb_hdf5_write(RbHdf5 file, const char *name, RbNumberType type, int32_t first,
                       int32_t rows, const void *data) {
  const hsize_t start[2] = {(hsize_t)first, 0};
  const double none = 0;
  hsize_t shape[2];
  hid_t dataset, in_file, in_memory;
  int dimensions;
  CHECK(dataset = H5Dopen2(file->file, name, H5P_DEFAULT));
  CHECK(in_file = H5Dget_space(dataset));
  CHECK(dimensions = H5Sget_simple_extent_dims(in_file, shape, NULL));
  /* A collective write to a dataset with no rows at all fails within HDF5. */
  const int empty = shape[0] == 0;
  shape[0] = (hsize_t)rows;
  CHECK(in_memory = H5Screate_simple(dimensions, shape, NULL));
  if (rows) {
    CHECK(H5Sselect_hyperslab(in_file, H5S_SELECT_SET, start, NULL, shape, NULL));
  } else {
    CHECK(H5Sselect_none(in_file));
  }
  if (!empty) {
    CHECK(H5Dwrite(dataset, native_type(type), in_memory, in_file, file->transfer,
                   rows ? data : &none));
  }
  CHECK(H5Sclose(in_memory));
  CHECK(H5Sclose(in_file));
  CHECK(H5Dclose(dataset));
  return 0;
}

RbStatus rb_hdf5_open(const char *path, RbHdf5 *file) {
  struct RbHdf5_ opened;
  hid_t access;
  CHECK(H5Eset_auto2(H5E_DEFAULT, NULL, NULL));
  CHECK(access = H5Pcreate(H5P_FILE_ACCESS));
  PetscCall(forgo_lock(access));
  CHECK(opened.file = H5Fopen(path, H5F_ACC_RDONLY, access));
  CHECK(H5Pclose(access));
  CHECK(opened.transfer = H5Pcreate(H5P_DATASET_XFER));
  PetscCall(PetscNew(file));
  **file = opened;
  return 0;
}

RbStatus rb_hdf5_shape(RbHdf5 file, const char *name, int32_t *dimensions, double *sizes) {
  hsize_t shape[H5S_MAX_RANK];
  hid_t dataset, space;
  CHECK(dataset = H5Dopen2(file->file, name, H5P_DEFAULT));
  CHECK(space = H5Dget_space(dataset));
  CHECK(*dimensions = H5Sget_simple_extent_dims(space, shape, NULL));
  for (int k = 0; k < *dimensions; k++) sizes[k] = (double)shape[k];
  CHECK(H5Sclose(space));
  CHECK(H5Dclose(dataset));
  return 0;
}

static RbStatus read_rows(hid_t dataset, hsize_t first, hsize_t rows, double *data) {
  const hsize_t start[H5S_MAX_RANK] = {first};
  hsize_t shape[H5S_MAX_RANK];
  hid_t in_file, in_memory;
  int dimensions;
  CHECK(in_file = H5Dget_space(dataset));
  CHECK(dimensions = H5Sget_simple_extent_dims(in_file, shape, NULL));
  shape[0] = rows;
  CHECK(in_memory = H5Screate_simple(dimensions, shape, NULL));
  CHECK(H5Sselect_hyperslab(in_file, H5S_SELECT_SET, start, NULL, shape, NULL));
  CHECK(H5Dread(dataset, H5T_NATIVE_DOUBLE, in_memory, in_file, H5P_DEFAULT, data));
  CHECK(H5Sclose(in_memory));
  CHECK(H5Sclose(in_file));
  return 0;
}

RbStatus rb_hdf5_read(RbHdf5 file, const char *name, double first, double rows, double *data) {
  hid_t dataset;
  CHECK(dataset = H5Dopen2(file->file, name, H5P_DEFAULT));
  /* A dataset left open by a failure would keep the file open, and stale once it is mended. */
  const RbStatus status = read_rows(dataset, (hsize_t)first, (hsize_t)rows, data);
  CHECK(H5Dclose(dataset));
  return status;
}

RbStatus rb_hdf5_flush(RbHdf5 file) {
  CHECK(H5Fflush(file->file, H5F_SCOPE_LOCAL));
  return 0;
}

RbStatus rb_hdf5_close(RbHdf5 file) {
  CHECK(H5Pclose(file->transfer));
  CHECK(H5Fclose(file->file));
  PetscCall(PetscFree(file));
  return 0;
}
