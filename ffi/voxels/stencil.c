/* Symmetric matrices with 27 entries a row: assembly, coarsening and products. */
#include "box.h"

static int entry_between(int from, int to) {
  int entry = DIAGONAL;
  for (int axis = 0, stride = 1; axis < 3; axis++, stride *= 3)
    entry += stride * ((to >> axis & 1) - (from >> axis & 1));
  return entry;
}

void rb_stencil_assemble(const int32_t *shape, const double *tensors, const double *element,
                         double *matrix, int32_t threads) {
  const Box box = box_of(shape);
#pragma omp parallel for num_threads(threads) schedule(static)
  for (int line = 0; line < box.ny * box.nz; line++) {
    const ptrdiff_t first = line_at(box, box.y + line % box.ny, box.z + line / box.ny);
    for (int own = 0; own < 8; own++) {
      const ptrdiff_t voxel = first + offset_of(box, entry_between(own, 0));
      for (int other = 0; other <= own; other++) {
        double *entries = matrix + entry_between(own, other) * box.size + first;
        for (int part = 0; part < 6; part++) {
          const double weight = element[64 * part + 8 * own + other];
          const double *tensor = tensors + part * box.size + voxel;
          for (int i = 0; i < box.nx; i++) entries[i] += weight * tensor[i];
        }
      }
    }
  }
}

static const double HAT[3] = {0.5, 1, 0.5};

/* K times the coarse basis function around `centre`, on the 5 × 5 × 5 nodes that it reaches. */
static int image_of_hat(Box box, const double *matrix, const double *scale, ptrdiff_t centre,
                        double image[125]) {
  int found = 0;
  for (int near = 0; near < 27; near++) {
    const int x = near % 3, y = near / 3 % 3, z = near / 9;
    const ptrdiff_t node = centre + offset_of(box, near);
    const double weight = HAT[x] * HAT[y] * HAT[z] * scale[node];
    if (weight == 0) continue;
    found = 1;
#pragma GCC unroll 27
    for (int entry = 0; entry < 27; entry++) {
      const ptrdiff_t other = node + offset_of(box, entry);
      const double value = entry <= DIAGONAL ? matrix[entry * box.size + node]
                                             : matrix[(26 - entry) * box.size + other];
      image[x + entry % 3 + 5 * (y + entry / 3 % 3) + 25 * (z + entry / 9)] +=
          weight * value * scale[other];
    }
  }
  return found;
}

/* Restricts five values that are `stride` apart to the first three of those places. */
static void restrict_five(double *at, int stride) {
  const double before = at[stride] / 2, after = at[3 * stride] / 2;
  at[0] += before;
  at[stride] = before + at[2 * stride] + after;
  at[2 * stride] = after + at[4 * stride];
}

void rb_stencil_coarsen(const int32_t *shape, const double *matrix, const double *scale,
                        const int32_t *coarse_shape, double *coarse, int32_t threads) {
  const Box box = box_of(shape), wide = box_of(coarse_shape);
#pragma omp parallel for num_threads(threads) schedule(static)
  for (int line = 0; line < wide.ny * wide.nz; line++) {
    const int y = wide.y + line % wide.ny, z = wide.z + line / wide.ny;
    for (int x = 0; x < wide.nx; x++) {
      double image[125] = {0};
      if (!image_of_hat(box, matrix, scale, line_at(box, 2 * y, 2 * z) + 2 * x, image)) continue;
      for (int k = 0; k < 25; k++) restrict_five(image + k, 25);
      for (int k = 0; k < 15; k++) restrict_five(image + k % 5 + 25 * (k / 5), 5);
      for (int k = 0; k < 9; k++) restrict_five(image + 5 * (k % 3) + 25 * (k / 3), 1);
      for (int entry = 0; entry < RB_STENCIL; entry++)
        coarse[entry * wide.size + line_at(wide, y, z) + x] =
            image[entry % 3 + 5 * (entry / 3 % 3) + 25 * (entry / 9)];
    }
  }
}

/* Row i of the matrix times x, as two sums so that neither waits for the other. */
#define ROW_PRODUCT(name, Entry)                                                                   \
  static inline double name(Box box, const Entry *matrix, const double *x, ptrdiff_t i) {          \
    double before = matrix[DIAGONAL * box.size + i] * x[i], after = 0;                             \
    _Pragma("GCC unroll 13") for (int entry = 0; entry < LOWER; entry++) {                         \
      const ptrdiff_t offset = offset_of(box, entry);                                              \
      before += matrix[entry * box.size + i] * x[i + offset];                                      \
      after += matrix[entry * box.size + i - offset] * x[i - offset];                              \
    }                                                                                              \
    return before + after;                                                                         \
  }

ROW_PRODUCT(exact_product, double)
ROW_PRODUCT(rounded_product, float)

void rb_stencil_apply(const int32_t *shape, int32_t lines, const int32_t *spans,
                      const double *matrix, const double *x, double *out, int32_t threads) {
  const Box box = box_of(shape);
#pragma omp parallel for num_threads(threads) schedule(static) if (lines > FEW_LINES)
  for (int line = 0; line < lines; line++) {
    const ptrdiff_t first = spans[2 * line], end = spans[2 * line + 1];
#pragma GCC ivdep
    for (ptrdiff_t i = first; i < end; i++) out[i] = exact_product(box, matrix, x, i);
  }
}

void rb_stencil_residual(const int32_t *shape, int32_t lines, const int32_t *spans,
                         const float *matrix, const float *mask, const double *b, const double *x,
                         double *out, int32_t threads) {
  const Box box = box_of(shape);
#pragma omp parallel for num_threads(threads) schedule(static) if (lines > FEW_LINES)
  for (int line = 0; line < lines; line++) {
    const ptrdiff_t first = spans[2 * line], end = spans[2 * line + 1];
    if (!x) {
      for (ptrdiff_t i = first; i < end; i++) out[i] = mask[i] * b[i];
      continue;
    }
#pragma GCC ivdep
    for (ptrdiff_t i = first; i < end; i++)
      out[i] = mask[i] * (b[i] - rounded_product(box, matrix, x, i));
  }
}
