/* Incomplete Cholesky on a box of nodes.
 *
 * Twelve of a node's thirteen earlier neighbours are on earlier lines, so a sweep takes those with
 * vector instructions, and leaves a recurrence of one term along the line. */
#include "box.h"
#include <stdlib.h>

/* A pivot below this share of its diagonal is that of a floating body's constant, or comes from
 * dropping fill in a matrix with positive entries. The diagonal stands in for it. */
static const double LEAST_PIVOT = 0.05;

/* The entry of neighbour `later` that points at neighbour `earlier`, or -1 if they are apart. */
static int entry_joining(int later, int earlier) {
  int entry = DIAGONAL;
  for (int stride = 1; stride < 27; stride *= 3) {
    const int step = earlier / stride % 3 - later / stride % 3;
    if (abs(step) > 1) return -1;
    entry += stride * step;
  }
  return entry;
}

void rb_smoother_factor(const int32_t *shape, int32_t lines, const int32_t *spans,
                        const double *matrix, const float *mask, float *factor) {
  const Box box = box_of(shape);
  float *inverse = factor + DIAGONAL * box.size;
  int joining[LOWER][LOWER];
  for (int later = 0; later < LOWER; later++)
    for (int earlier = 0; earlier < later; earlier++)
      joining[later][earlier] = entry_joining(later, earlier);
  for (int line = 0; line < lines; line++) {
    for (ptrdiff_t i = spans[2 * line]; i < spans[2 * line + 1]; i++) {
      if (mask[i] == 0) continue;
      const double diagonal = matrix[DIAGONAL * box.size + i];
      double row[LOWER], pivot = diagonal;
      for (int entry = 0; entry < LOWER; entry++) {
        const ptrdiff_t other = i + offset_of(box, entry);
        double value = matrix[entry * box.size + i];
        for (int earlier = 0; earlier < entry; earlier++) {
          const int joint = joining[entry][earlier];
          if (joint >= 0) value -= row[earlier] * factor[joint * box.size + other];
        }
        row[entry] = value;
        factor[entry * box.size + i] = (float)(value * inverse[other]);
        pivot -= value * value * inverse[other];
      }
      inverse[i] = (float)(1 / (pivot > LEAST_PIVOT * diagonal ? pivot : diagonal));
    }
  }
}

/* y[k] −= link[k] y[k − 1] along `step`, two at a time, which halves the chain of dependence. */
static inline void recur(double *y, const float *link, ptrdiff_t count, ptrdiff_t step) {
  double last = 0;
  for (; count > 1; count -= 2, y += 2 * step, link += 2 * step) {
    const double first = y[0], near = link[0], far = link[step];
    y[0] = first - near * last;
    y[step] = last = (y[step] - far * first) + (far * near) * last;
  }
  if (count) y[0] -= link[0] * last;
}

void rb_smoother_correct(const int32_t *shape, int32_t lines, const int32_t *spans,
                         const float *factor, double *residual, double *x) {
  const Box box = box_of(shape);
  const float *beside = factor + BESIDE * box.size, *inverse = factor + DIAGONAL * box.size;
  double *y = residual;
  for (int line = 0; line < lines; line++) {
    const ptrdiff_t first = spans[2 * line], end = spans[2 * line + 1];
#pragma GCC ivdep
    for (ptrdiff_t i = first; i < end; i++) {
      double sum = y[i];
#pragma GCC unroll 12
      for (int entry = 0; entry < BESIDE; entry++)
        sum -= factor[entry * box.size + i] * y[i + offset_of(box, entry)];
      y[i] = sum;
    }
    recur(y + first, beside + first, end - first, 1);
  }
  for (int line = lines - 1; line >= 0; line--) {
    const ptrdiff_t first = spans[2 * line], end = spans[2 * line + 1];
#pragma GCC ivdep
    for (ptrdiff_t i = first; i < end; i++) {
      double sum = inverse[i] * y[i];
#pragma GCC unroll 12
      for (int entry = 0; entry < BESIDE; entry++) {
        const ptrdiff_t other = i - offset_of(box, entry);
        sum -= factor[entry * box.size + other] * y[other];
      }
      y[i] = sum;
    }
    recur(y + end - 1, beside + end, end - first, -1);
    for (ptrdiff_t i = first; i < end; i++) x[i] += y[i];
  }
}
