/* Steps a population of cells block by block, so that all work on a block stays in cache. */
#include "blocks.h"

static void scatter(int cells, const int32_t *points, const double *column, double *values) {
  if (adjacent(cells, points)) {
    for (int i = 0; i < RB_BLOCK; i++) values[points[0] + i] = column[i];
  } else {
    for (int i = 0; i < cells; i++) values[points[i]] = column[i];
  }
}

int32_t rb_cells_step(int32_t count, const int32_t *blocks, const int32_t *points, double *states,
                      const double *tables, const double *voltage, const double *midpoint,
                      const double *stimulus, double *rate, double time, double gate_step,
                      double step, int32_t threads) {
  int32_t failed = INT32_MAX;
#pragma omp parallel num_threads(threads) reduction(min : failed)
  {
    const unsigned mode = flush_subnormals();
    RbBlock block = {.time = time, .gate_step = gate_step, .step = step, .tables = tables};
#pragma omp for schedule(static) nowait
    for (int32_t done = 0; done < count; done += RB_BLOCK) {
      const int cells = count - done < RB_BLOCK ? count - done : RB_BLOCK;
      const int32_t first = blocks ? blocks[done / RB_BLOCK] * RB_BLOCK : done;
      gather(cells, points + first, voltage, block.voltage);
      gather(cells, points + first, midpoint, block.midpoint);
      if (stimulus) gather(cells, points + first, stimulus, block.stimulus);
      rb_model_step(&block, (RbColumn *)(states + (size_t)first * rb_model_states));
      scatter(cells, points + first, block.rate, rate);
      if (rb_column_finite(block.total)) continue;
      for (int i = 0; i < cells; i++) {
        if (!isfinite(block.total[i]) && first + i < failed) failed = first + i;
      }
    }
    restore_subnormals(mode);
  }
  return failed < INT32_MAX ? failed : -1;
}
