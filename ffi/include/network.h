/* The products in a step of a Purkinje network. scripts/bindgen.ts reads this file. */
#pragma once
#include <stdint.h>

/** Stores scale Σ weights[k] x[columns[k]], for k from `starts[i]` up to `starts[i + 1]`, in
 * out[first + i], or with `add` adds it there. `x` must not be `out`. */
void rb_sparse_apply(int32_t rows, const int32_t *starts, const int32_t *columns,
                     const double *weights, double scale, const double *x, int32_t add,
                     int32_t first, double *out, int32_t threads);
