/* Tries a long step on the cells that are calm, and keeps it where its error is small. */
#include "blocks.h"
#include <string.h>

static void copy_column(const double *from, double *to) {
  RB_EACH_CELL (i) RB_AT(to, i) = RB_AT(from, i);
}

void rb_cells_attempt(int32_t count, const int32_t *points, double *states, const double *tables,
                      const double *voltage, const double *total_rate, const uint8_t *urgent,
                      double *rate, uint8_t *paces, int32_t pace, double calm, double most_change,
                      const double *most_moved, double time, double gate_step, double step,
                      int32_t threads) {
#pragma omp parallel num_threads(threads)
  {
    const unsigned mode = flush_subnormals();
    RbBlock block = {.time = time, .gate_step = gate_step, .step = step, .tables = tables};
    RbColumn before[rb_model_states + 1], moving, held, keep;
    /* In turns, since a front takes many neighbouring blocks out of the work. */
#pragma omp for schedule(static, 16) nowait
    for (int32_t first = 0; first < count; first += RB_BLOCK) {
      const int cells = count - first < RB_BLOCK ? count - first : RB_BLOCK;
      const int32_t *at = points + first;
      uint8_t *own = paces + first;
      int tried = 0;
      for (int i = 0; i < cells; i++) tried += own[i] == pace;
      if (!tried) continue;
      gather(cells, at, total_rate, moving);
      for (int i = tried = 0; i < RB_BLOCK; i++) {
        keep[i] =
            i < cells && own[i] == pace && fabs(moving[i]) <= calm && !(urgent && urgent[at[i]]);
        tried += keep[i] != 0;
      }
      if (!tried) continue;

      RbColumn *now = (RbColumn *)(states + (size_t)first * rb_model_states);
      for (int k = 0; k < rb_model_states; k++) copy_column(now[k], before[k]);
      gather(cells, at, voltage, block.voltage);
      gather(cells, at, rate, held);
      RB_EACH_CELL (i) {
        RB_AT(block.midpoint, i) = RB_AT(block.voltage, i) + step / 2 * RB_AT(moving, i);
      }
      rb_model_step(&block, now);
      /* A total that is not finite makes the comparison false. */
      RB_EACH_CELL (i) {
        const Lanes change = RB_AT(block.rate, i) - RB_AT(held, i) + 0 * RB_AT(block.total, i);
        RB_AT(keep, i) *= rb_atMost(rb_abs(change), rb_all(most_change));
      }
      for (int k = 0; k < rb_model_states; k++) {
        if (isinf(most_moved[k])) continue;
        RB_EACH_CELL (i) {
          const Lanes moved = rb_abs(RB_AT(now[k], i) - RB_AT(before[k], i));
          RB_AT(keep, i) *= rb_atMost(moved, rb_all(most_moved[k]));
        }
      }
      int kept = 0;
      for (int i = 0; i < cells; i++) {
        if (!keep[i]) continue;
        rate[at[i]] = block.rate[i];
        own[i] = RB_ASLEEP;
        kept++;
      }
      if (kept == RB_BLOCK) continue;
      for (int k = 0; k < rb_model_states; k++) {
        RB_EACH_CELL (i) {
          RB_AT(now[k], i) = rb_choose(RB_AT(keep, i), RB_AT(now[k], i), RB_AT(before[k], i));
        }
      }
    }
    restore_subnormals(mode);
  }
}

void rb_cells_list(int32_t count, const int32_t *points, const uint8_t *paces, int32_t pace,
                   int32_t *blocks, int32_t *cells, int32_t *their_points, int32_t *found) {
  int32_t whole = 0, loose = 0;
  for (int32_t first = 0; first < count; first += RB_BLOCK) {
    const int32_t end = count - first < RB_BLOCK ? count : first + RB_BLOCK;
    if (!memchr(paces + first, pace, (size_t)(end - first))) continue;
    const int32_t before = loose;
    for (int32_t c = first; c < end; c++) {
      cells[loose] = c;
      their_points[loose] = points[c];
      loose += paces[c] == pace;
    }
    if (loose - before < RB_BLOCK) continue;
    loose = before;
    blocks[whole++] = first / RB_BLOCK;
  }
  found[0] = whole;
  found[1] = loose;
}

void rb_cells_wake(int32_t count, uint8_t *paces) {
  for (int32_t c = 0; c < count; c++) paces[c] = paces[c] == RB_ASLEEP ? RB_WAKING : paces[c];
}
