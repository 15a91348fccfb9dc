/* Incomplete LU factors without fill, for all fields at once, kept in single precision. */
#include "fields.h"

static int ascending(const void *a, const void *b) { return *(int32_t *)a - *(int32_t *)b; }

static void sort(int32_t *values, int count) {
  if (count > 64) return qsort(values, count, sizeof *values, ascending);
  for (int i = 1; i < count; i++) {
    const int32_t value = values[i];
    int k = i;
    for (; k > 0 && values[k - 1] > value; k--) values[k] = values[k - 1];
    values[k] = value;
  }
}

void rb_slab_split(int32_t rows, const int32_t *starts, const int32_t *columns,
                   const int32_t *order, const int32_t *turns, int32_t *bounds, int32_t *indices) {
  int end = 0;
  for (int upper = 0; upper < 2; upper++) {
    for (int p = 0; p < rows; p++) {
      const int first = bounds[upper * rows + p] = end;
      if (upper) indices[end++] = p;
      for (int k = starts[order[p]]; k < starts[order[p] + 1]; k++) {
        const int turn = columns[k] < rows ? turns[columns[k]] : p;
        if (upper ? turn > p : turn < p) indices[end++] = turn;
      }
      if (!upper) sort(indices + first, end - first);
    }
  }
  bounds[2 * rows] = end;
}

/* U's diagonal is stored inverted. What has no place in the pattern falls into slot 0. */
void rb_slab_factor(int32_t rows, const int32_t *starts, const int32_t *columns, const double *a,
                    const double *b, const double *damping, const double *floors,
                    const int32_t *order, const int32_t *turns, const int32_t *bounds,
                    const int32_t *indices, float *factors) {
  const int32_t *uppers = bounds + rows;
  int longest = 0;
  for (int i = 0; i < rows; i++) {
    if (starts[i + 1] - starts[i] > longest) longest = starts[i + 1] - starts[i];
  }
  int32_t *slots = calloc(rows + 1, sizeof *slots);
  Fields *work = malloc((longest + 2) * sizeof *work);
  for (int p = 0; p < rows; p++) {
    const int node = order[p],
              ranges[2][2] = {{bounds[p], bounds[p + 1]}, {uppers[p], uppers[p + 1]}};
    int used = 0;
    work[0] = (Fields){};
    for (int part = 0; part < 2; part++) {
      for (int k = ranges[part][0]; k < ranges[part][1]; k++) {
        work[slots[indices[k]] = ++used] = (Fields){};
      }
    }
    for (int k = starts[node]; k < starts[node + 1]; k++) {
      if (columns[k] >= rows) continue;
      Fields *entry = &work[slots[turns[columns[k]]]];
      for (int f = 0; f < WIDTH; f++) ((double *)entry)[f] = a[k];
      if (b) add_scaled(entry, b[k], fields_at(damping, columns[k]));
    }
    double *pivot = (double *)&work[slots[p]];
    for (int k = bounds[p], slot = 1; k < bounds[p + 1]; k++, slot++) {
      const ptrdiff_t diagonal = uppers[indices[k]], end = uppers[indices[k] + 1];
      Fields multiplier = {};
      add_product(&multiplier, 1, factors + WIDTH * diagonal, &work[slot]);
      work[slot] = multiplier;
      for (ptrdiff_t j = diagonal + 1; j < end; j++) {
        add_product(&work[slots[indices[j]]], -1, factors + WIDTH * j, &multiplier);
      }
    }
    for (int f = 0; f < WIDTH; f++)
      pivot[f] = 1 / (pivot[f] > floors[node] ? pivot[f] : floors[node]);
    for (int part = 0; part < 2; part++) {
      for (ptrdiff_t k = ranges[part][0]; k < ranges[part][1]; k++) {
        const double *entry = (double *)&work[slots[indices[k]]];
        for (int f = 0; f < WIDTH; f++) factors[WIDTH * k + f] = entry[f];
        slots[indices[k]] = 0;
      }
    }
  }
  free(slots);
  free(work);
}

INLINE Fields reduced(const Fields *start, ptrdiff_t k, ptrdiff_t end, const int32_t *indices,
                      const float *factors, const double *x) {
  Fields even = *start, odd = {};
  for (; k + 1 < end; k += 2) {
    add_product(&even, -1, factors + WIDTH * k, fields_at(x, indices[k]));
    add_product(&odd, -1, factors + WIDTH * (k + 1), fields_at(x, indices[k + 1]));
  }
  if (k < end) add_product(&even, -1, factors + WIDTH * k, fields_at(x, indices[k]));
  add_scaled(&even, 1, &odd);
  return even;
}

void rb_slab_sweep(int32_t rows, const int32_t *order, const int32_t *bounds,
                   const int32_t *indices, const float *factors, const double *r, double *work,
                   double *z) {
  Fields *y = (Fields *)work;
  for (int p = 0; p < rows; p++) {
    y[p] = reduced(fields_at(r, order[p]), bounds[p], bounds[p + 1], indices, factors, work);
  }
  for (int p = rows - 1; p >= 0; p--) {
    const ptrdiff_t diagonal = bounds[rows + p];
    const Fields rest = reduced(&y[p], diagonal + 1, bounds[rows + p + 1], indices, factors, work);
    Fields value = {};
    add_product(&value, 1, factors + WIDTH * diagonal, &rest);
    ((Fields *)z)[order[p]] = y[p] = value;
  }
}
