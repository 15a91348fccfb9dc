/* Multilinear interpolation from one level to the next, and its transpose, a row at a time. */
#include "patch.h"
#include <string.h>

/* The rows of a shadow that a fine row lies between. Returns how many have a weight. */
static int parents_of(Patch shadow, int ratio, int j, int k, int32_t *starts, double *weights) {
  const double v = (double)(j % ratio) / ratio, w = (double)(k % ratio) / ratio;
  int count = 0;
  for (int c = 0; c < CORNERS / 2; c++) {
    weights[count] = (c & 1 ? v : 1 - v) * (c & 2 ? w : 1 - w);
    starts[count] = node_at(shadow, j / ratio + (c & 1), k / ratio + (c >> 1));
    count += weights[count] != 0;
  }
  return count;
}

void rb_patches_prolong(int32_t count, const int32_t *patches, const int32_t *shadows,
                        int32_t ratio, const uint8_t *kinds, int32_t add, const double *coarse,
                        double *fine, int32_t threads) {
  const double width = 1.0 / ratio;
#pragma omp parallel for num_threads(threads) schedule(dynamic) if (count > 1)
  for (int32_t which = 0; which < count; which++) {
    const Patch p = patch_at(patches, which), shadow = patch_at(shadows, which);
    for (int line = 0; line < p.ny * p.nz; line++) {
      int32_t starts[CORNERS / 2], node = p.nodes + line * p.nx;
      double weights[CORNERS / 2], left = 0;
      const int parents = parents_of(shadow, ratio, line % p.ny, line / p.ny, starts, weights);
      for (int i = 0; i < shadow.nx; i++) {
        double right = 0;
        for (int c = 0; c < parents; c++) right += weights[c] * coarse[starts[c] + i];
        for (int back = i ? ratio - 1 : 0; back >= 0; back--, node++) {
          if (kinds && kinds[node] != RB_HELD) continue;
          const double value = right + back * width * (left - right);
          fine[node] = add ? fine[node] + value : value;
        }
        left = right;
      }
    }
  }
}

void rb_patches_restrict(int32_t count, const int32_t *patches, const int32_t *shadows,
                         int32_t ratio, const double *fine, double *coarse, int32_t threads) {
  const double width = 1.0 / ratio;
#pragma omp parallel for num_threads(threads) schedule(dynamic) if (count > 1)
  for (int32_t which = 0; which < count; which++) {
    const Patch p = patch_at(patches, which), shadow = patch_at(shadows, which);
    memset(coarse + shadow.nodes, 0, sizeof(double) * shadow.nx * shadow.ny * shadow.nz);
    for (int line = 0; line < p.ny * p.nz; line++) {
      int32_t starts[CORNERS / 2], node = p.nodes + line * p.nx;
      double weights[CORNERS / 2], from_left = 0;
      const int parents = parents_of(shadow, ratio, line % p.ny, line / p.ny, starts, weights);
      for (int i = 0; i < shadow.nx; i++) {
        double sum = from_left + fine[node++];
        from_left = 0;
        for (int on = 1; on < ratio && i + 1 < shadow.nx; on++, node++) {
          from_left += on * width * fine[node];
          sum += (1 - on * width) * fine[node];
        }
        for (int c = 0; c < parents; c++) coarse[starts[c] + i] += weights[c] * sum;
      }
    }
  }
}
