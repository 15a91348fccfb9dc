/* What a cell model's generated time step offers. scripts/bindgen.ts reads this file. */
#pragma once
#include <stdint.h>

/** Cells are stored in blocks: all of a block's values of one state, then of the next. */
enum { RB_BLOCK = 64 };

/** How many doubles the model's tables take. */
int32_t rb_cells_table_size(void);

/** Fills the tables, which hold whole gate updates and so depend on the gates' step. */
void rb_cells_tabulate(double *tables, double gate_step);

/** Advances the gates by `gate_step` at `voltage`, then the other states by `step` at `midpoint`,
 * and stores dV/dt in `rate`. Cell c takes entry `points[c]` of those arrays and of `stimulus`,
 * which may be null; `points` ascends. `states` is padded to whole blocks and, like `tables`,
 * aligned to 64 bytes. Returns the first cell with a value that is not finite, or -1. */
int32_t rb_cells_step(int32_t count, const int32_t *points, double *states, const double *tables,
                      const double *voltage, const double *midpoint, const double *stimulus,
                      double *rate, double time, double gate_step, double step, int32_t threads);
