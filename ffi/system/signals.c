/* A handler in TypeScript could not run while a run's loop holds the thread. */
#include "system.h"
#include <signal.h>
#include <stddef.h>

static const int SIGNALS[] = {SIGINT, SIGTERM, SIGUSR1, SIGXFSZ};
enum { COUNT = sizeof SIGNALS / sizeof *SIGNALS };

static struct sigaction before[COUNT];
static volatile sig_atomic_t caught;

static void note(int number) {
  if (number != SIGXFSZ) caught = number;
}

void rb_signals_catch(void) {
  if (caught) return;
  for (int k = 0; k < COUNT; k++) {
    const unsigned once = SIGNALS[k] == SIGINT ? SA_RESETHAND : 0;
    const struct sigaction action = {.sa_handler = note, .sa_flags = (int)(SA_RESTART | once)};
    sigaction(SIGNALS[k], &action, &before[k]);
  }
}

int32_t rb_signals_caught(void) { return caught; }

void rb_signals_release(void) {
  if (caught) return;
  for (int k = 0; k < COUNT; k++) sigaction(SIGNALS[k], &before[k], NULL);
}
