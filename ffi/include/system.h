/* What Deno does not offer of the operating system. scripts/bindgen.ts reads this file. */
#pragma once
#include <stdint.h>

/** From now on SIGINT, SIGTERM and SIGUSR1 are only noted, but for a second SIGINT. A limit on the
 * size of files becomes an error in place of a signal. */
void rb_signals_catch(void);
/** The number of the last signal that was caught, or 0. */
int32_t rb_signals_caught(void);
/** Puts back the handlers that rb_signals_catch found. Once a signal is caught, all stays as it is.
 */
void rb_signals_release(void);

/** Makes sure that a file can grow to `bytes`, where its file system can promise that. Returns the
 * reason why not, or an empty string. */
const char *rb_file_reserve(const char *path, double bytes);
/** Locks a file or a folder until rb_file_unlock or the end of the process. Returns what to pass
 * to that; -1 if another holds the lock; or -2 if the file system has no locks. */
int32_t rb_file_lock(const char *path);
void rb_file_unlock(int32_t descriptor);
