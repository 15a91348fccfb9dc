/* Packs the states of some cells together, so that they can be stepped in whole vectors. */
#include "kernels.h"
#include <stddef.h>

static ptrdiff_t first_state(int32_t cell, int32_t width, int32_t block) {
  return (ptrdiff_t)(cell - cell % block) * width + cell % block;
}

void rb_states_pack(int32_t count, const int32_t *cells, int32_t width, int32_t block,
                    double *states, double *packed, int32_t back, int32_t threads) {
  const int32_t padded = back ? count : (count + block - 1) / block * block;
#pragma omp parallel for num_threads(threads) schedule(static)
  for (int32_t k = 0; k < padded; k++) {
    double *home = states + first_state(cells[k < count ? k : count - 1], width, block);
    double *away = packed + first_state(k, width, block);
    double *to = back ? home : away;
    const double *from = back ? away : home;
    for (ptrdiff_t state = 0; state < width; state++) to[state * block] = from[state * block];
  }
}
