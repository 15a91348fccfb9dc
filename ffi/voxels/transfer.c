/* Values on their way between grids, and between the lists of a rank. */
#include "box.h"

void rb_grid_restrict(const int32_t *shape, const double *fine, const int32_t *coarse_shape,
                      double *coarse, int32_t threads) {
  const Box box = box_of(shape), wide = box_of(coarse_shape);
  const int lines = wide.ny * wide.nz;
#pragma omp parallel for num_threads(threads) schedule(static) if (lines > FEW_LINES)
  for (int line = 0; line < lines; line++) {
    const int y = wide.y + line % wide.ny, z = wide.z + line / wide.ny;
    const double *middle = fine + line_at(box, 2 * y, 2 * z) - 1;
    const double *below = middle - box.plane, *above = middle + box.plane;
    const ptrdiff_t row = box.row;
    double sums[2 * wide.nx + 1], *out = coarse + line_at(wide, y, z);
    for (int i = 0; i <= 2 * wide.nx; i++)
      sums[i] = middle[i] + (middle[i - row] + middle[i + row] + below[i] + above[i]) / 2 +
                (below[i - row] + below[i + row] + above[i - row] + above[i + row]) / 4;
    for (int i = 0; i < wide.nx; i++)
      out[i] = sums[2 * i + 1] + (sums[2 * i] + sums[2 * i + 2]) / 2;
  }
}

void rb_grid_prolong(const int32_t *shape, double *fine, const float *mask,
                     const int32_t *coarse_shape, const double *coarse, int32_t threads) {
  const Box box = box_of(shape), wide = box_of(coarse_shape);
  const int lines = box.ny * box.nz;
#pragma omp parallel for num_threads(threads) schedule(static) if (lines > FEW_LINES)
  for (int line = 0; line < lines; line++) {
    const int y = box.y + line % box.ny, z = box.z + line / box.ny;
    const double *near = coarse + line_at(wide, y / 2, z / 2), *far = near + z % 2 * wide.plane;
    const ptrdiff_t next = y % 2 * wide.row, first = line_at(box, y, z);
    double means[wide.nx + 1], values[2 * wide.nx];
    for (int i = 0; i <= wide.nx; i++)
      means[i] = (near[i] + near[i + next] + far[i] + far[i + next]) / 4;
    for (int i = 0; i < wide.nx; i++) {
      values[2 * i] = means[i];
      values[2 * i + 1] = (means[i] + means[i + 1]) / 2;
    }
    if (mask)
      for (int i = 0; i < box.nx; i++) fine[first + i] += mask[first + i] * values[i];
    else
      for (int i = 0; i < box.nx; i++) fine[first + i] += values[i];
  }
}

void rb_links_copy(int32_t count, const int32_t *sources, const int32_t *targets,
                   const double *from, double *to) {
  for (int32_t k = 0; k < count; k++) to[targets ? targets[k] : k] = from ? from[sources[k]] : 0;
}

void rb_links_add(int32_t count, const int32_t *sources, const int32_t *targets,
                  const double *weights, double scale, const double *from, double *to) {
  for (int32_t k = 0; k < count; k++)
    to[targets[k]] += scale * (weights ? weights[k] : 1) * from[sources[k]];
}
