#define _GNU_SOURCE
#include "system.h"
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/file.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

const char *rb_file_reserve(const char *path, double bytes) {
  struct rlimit limit;
  struct stat status;
  if (!getrlimit(RLIMIT_FSIZE, &limit) && bytes > (double)limit.rlim_cur) return strerror(EFBIG);
  const int file = open(path, O_WRONLY | O_CLOEXEC | O_CREAT, 0666);
  if (file < 0) return strerror(errno);
  int failure = fstat(file, &status) ? errno : 0;
  if (!failure && (off_t)bytes > status.st_size &&
      fallocate(file, FALLOC_FL_KEEP_SIZE, status.st_size, (off_t)bytes - status.st_size)) {
    if (errno == ENOSPC || errno == EDQUOT || errno == EFBIG) failure = errno;
    /* Gives back whatever part was granted. */
    if (failure && ftruncate(file, status.st_size)) failure = errno;
  }
  close(file);
  return failure ? strerror(failure) : "";
}

int32_t rb_file_lock(const char *path) {
  const int file = open(path, O_RDONLY | O_CLOEXEC);
  if (file < 0) return -2;
  if (!flock(file, LOCK_EX | LOCK_NB)) return file;
  const int held = errno == EWOULDBLOCK;
  close(file);
  return held ? -1 : -2;
}

void rb_file_unlock(int32_t descriptor) {
  if (descriptor >= 0) close(descriptor);
}
