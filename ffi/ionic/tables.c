/* Functions of the voltage, interpolated linearly between rows.
 *
 * A NaN in a row's first column says that the intervals beside it are computed exactly instead.
 * It marks both ends of the table, and any jump, kink or pole. */
#include "lanes.h"
#include <stddef.h>

enum { ROWS_PER_MV = 16, ROWS = 400 * ROWS_PER_MV };
/* Not a round number, so that no row falls on a model's 0/0. */
static const double LOWEST = -200.0171572875;
/* Smooth rate functions stay near 2e-5. */
static const double TOLERANCE = 1e-3;

typedef double Quad __attribute__((vector_size(32), may_alias));
typedef int32_t LaneIndices __attribute__((vector_size(4 * RB_LANES), aligned(4), may_alias));

#if defined(__clang__)
#define SHUFFLE(a, b, ...) __builtin_shufflevector(a, b, __VA_ARGS__)
#else
typedef int64_t QuadIndices __attribute__((vector_size(32)));
#define SHUFFLE(a, b, ...) __builtin_shuffle(a, b, (QuadIndices){__VA_ARGS__})
#endif

static size_t start_of(int table) {
  size_t start = 0;
  for (int t = 0; t < table && rb_model_tables[t].columns; t++) {
    start += (size_t)ROWS * rb_model_tables[t].columns;
  }
  return start;
}

int32_t rb_cells_table_size(void) { return (int32_t)start_of(INT32_MAX); }

static int interpolates(const RbTable *table, const double *row, double middle, double gate_step) {
  double exact[table->columns];
  table->evaluate(middle, gate_step, exact);
  for (int c = 0; c < table->columns; c++) {
    const double a = row[c], b = row[c + table->columns];
    const double error = fabs((a + b) / 2 - exact[c]);
    if (!isfinite(error) || error > TOLERANCE * fmax(fabs(a), fabs(b)) + 1e-30) return 0;
  }
  return 1;
}

void rb_cells_tabulate(double *tables, double gate_step) {
  for (const RbTable *table = rb_model_tables; table->columns; table++) {
    const size_t width = (size_t)table->columns;
    for (int r = 0; r < ROWS; r++) {
      table->evaluate(LOWEST + (double)r / ROWS_PER_MV, gate_step, tables + r * width);
    }
    for (int r = 0; r < ROWS; r++, tables += width) {
      const double middle = LOWEST + (r + 0.5) / ROWS_PER_MV;
      if (r == 0 || r == ROWS - 1 || !interpolates(table, tables, middle, gate_step)) *tables = NAN;
    }
  }
}

/* Interpolates four cells' rows, four columns at a time, and transposes each such square. */
static inline void interpolate(int width, const double *rows, const int32_t *starts,
                               const double *shares, double *out) {
  for (int c = 0; c < width; c += 4, out += 4 * RB_BLOCK) {
    Quad q[4];
    for (int k = 0; k < 4; k++) {
      const double *below = rows + starts[k] + c;
      q[k] = *(const Quad *)below + shares[k] * (*(const Quad *)(below + width) - *(Quad *)below);
    }
    const Quad even01 = SHUFFLE(q[0], q[1], 0, 4, 2, 6), odd01 = SHUFFLE(q[0], q[1], 1, 5, 3, 7);
    const Quad even23 = SHUFFLE(q[2], q[3], 0, 4, 2, 6), odd23 = SHUFFLE(q[2], q[3], 1, 5, 3, 7);
    *(Quad *)out = SHUFFLE(even01, even23, 0, 1, 4, 5);
    *(Quad *)(out + RB_BLOCK) = SHUFFLE(odd01, odd23, 0, 1, 4, 5);
    *(Quad *)(out + 2 * RB_BLOCK) = SHUFFLE(even01, even23, 2, 3, 6, 7);
    *(Quad *)(out + 3 * RB_BLOCK) = SHUFFLE(odd01, odd23, 2, 3, 6, 7);
  }
}

void rb_table_look_up(int table, const RbBlock *block, const double *voltages, RbColumn *columns) {
  const int width = rb_model_tables[table].columns;
  const double *rows = block->tables + start_of(table);
  int32_t starts[RB_BLOCK];
  RbColumn shares;
  RB_EACH_CELL (i) {
    const Lanes position = (RB_AT(voltages, i) - LOWEST) * ROWS_PER_MV;
    const Lanes within =
        (Lanes)((LaneBits)position & (LaneBits)((position >= 0) & (position < ROWS - 1)));
    const LaneIndices row = __builtin_convertvector(within, LaneIndices);
    *(LaneIndices *)&starts[i] = row * width;
    RB_AT(shares, i) = within - __builtin_convertvector(row, Lanes);
  }
  for (int i = 0; i < RB_BLOCK; i += 4) {
    interpolate(width, rows, starts + i, shares + i, (double *)columns + i);
  }
  if (rb_column_finite(columns[0])) return;
  for (int i = 0; i < RB_BLOCK; i++) {
    if (isfinite(columns[0][i])) continue;
    double exact[width];
    rb_model_tables[table].evaluate(voltages[i], block->gate_step, exact);
    for (int c = 0; c < width; c++) columns[c][i] = exact[c];
  }
}
