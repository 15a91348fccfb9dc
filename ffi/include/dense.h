/* Products with a small dense matrix for each element. scripts/bindgen.ts reads this file.
 *
 * Elements come in batches of RB_TOGETHER, whose entries are adjacent in every array. */
#pragma once
#include <stdint.h>

enum { RB_TOGETHER = 4 };
/* Row by row; column by column; or the lower triangle, row by row. */
typedef enum { RB_BY_ROWS, RB_BY_COLUMNS, RB_LOWER } RbStorage;

/** For each element, adds scale A x[from] to out[to]. `work` is as long as `to`. */
void rb_dense_apply(int32_t batches, int32_t rows, int32_t columns, RbStorage storage,
                    const double *matrices, double scale, const int32_t *from, const double *x,
                    const int32_t *to, double *out, double *work, int32_t threads);

/** out[k] = x[places[k]]; or with `back`, x[places[k]] = out[k]. */
void rb_dense_pick(int32_t count, const int32_t *places, double *x, double *out, int32_t back);
