/* The products in a step of a Purkinje network. scripts/bindgen.ts reads this file. */
#pragma once
#include <stdint.h>

/** out[i] = base[i] + scale Σ weights[k] x[columns[k]], for k from `starts[i]` up to
 * `starts[i + 1]`. `base` may be null for zero, and may be `out`; `x` may not. */
void rb_sparse_apply(int32_t rows, const int32_t *starts, const int32_t *columns,
                     const double *weights, double scale, const double *x, const double *base,
                     double *out, int32_t threads);
