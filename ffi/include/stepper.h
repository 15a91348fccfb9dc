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
 * aligned to 64 bytes. The `count` cells are the first, or else those of the whole `blocks` that
 * are listed. Returns the first cell with a value that is not finite, or -1. */
int32_t rb_cells_step(int32_t count, const int32_t *blocks, const int32_t *points, double *states,
                      const double *tables, const double *voltage, const double *midpoint,
                      const double *stimulus, double *rate, double time, double gate_step,
                      double step, int32_t threads);

/** A cell takes short steps, is within a long one, or has just come to the end of one. */
typedef enum { RB_AWAKE, RB_ASLEEP, RB_WAKING } RbPace;

/** Tries one long step, as `rb_cells_step` would take it without a stimulus, on each cell that has
 * the RbPace `pace`, is not `urgent` (which may be null), and whose `total_rate`, the dV/dt of its
 * point, is at most `calm`. The step is kept if it changes the cell's own `rate` by at most
 * `most_change` and each state by at most its `most_moved`, and the cell is then RB_ASLEEP. All
 * other cells are left as they were. */
void rb_cells_attempt(int32_t count, const int32_t *points, double *states, const double *tables,
                      const double *voltage, const double *total_rate, const uint8_t *urgent,
                      double *rate, uint8_t *paces, int32_t pace, double calm, double most_change,
                      const double *most_moved, double time, double gate_step, double step,
                      int32_t threads);

/** Lists the `blocks` whose cells all have `pace`, then the other `cells` that have it and their
 * points. `found` receives the lengths of the first list and of the other two. */
void rb_cells_list(int32_t count, const int32_t *points, const uint8_t *paces, int32_t pace,
                   int32_t *blocks, int32_t *cells, int32_t *their_points, int32_t *found);

/** Makes every RB_ASLEEP into RB_WAKING. */
void rb_cells_wake(int32_t count, uint8_t *paces);
