// Preloaded, this kills the process at a chosen point of a checkpoint: just before its KILL_AT_SYNC-th
// fsync, or if KILL_AFTER_WRITES is above 0, so many pwrites after that.

#define _GNU_SOURCE
#include <signal.h>
#include <stdlib.h>
#include <sys/syscall.h>
#include <unistd.h>

static int syncs = 0;
static int writes_left = 0;

int fsync(int descriptor) {
  if (++syncs == atoi(getenv("KILL_AT_SYNC"))) {
    writes_left = atoi(getenv("KILL_AFTER_WRITES"));
    if (writes_left == 0) {
      raise(SIGKILL);
    }
  }
  return (int)syscall(SYS_fsync, descriptor);
}

ssize_t pwrite(int descriptor, const void* bytes, size_t size, off_t offset) {
  const ssize_t written = syscall(SYS_pwrite64, descriptor, bytes, size, offset);
  if (writes_left > 0 && --writes_left == 0) {
    raise(SIGKILL);
  }
  return written;
}
