/* What a generated cell model gives the loop over blocks, and what it gets from it. */
#pragma once
#include "stepper.h"

/** One value for each cell of a block. */
typedef double RbColumn[RB_BLOCK] __attribute__((aligned(64)));

typedef struct {
  RbColumn voltage, midpoint, stimulus;
  /** Results: dV/dt, and the sum of it and the new states, which is finite only if all are. */
  RbColumn rate, total;
  double time, gate_step, step;
  const double *tables;
} RbBlock;

/** Functions of one voltage, a multiple of four of them. `evaluate` computes them exactly. */
typedef struct {
  int columns;
  void (*evaluate)(double voltage, double gate_step, double *row);
} RbTable;

/** The number of states besides the voltage. */
extern const int rb_model_states;
/** Ends with a table that has no columns. */
extern const RbTable rb_model_tables[];
void rb_model_step(RbBlock *restrict block, RbColumn *restrict states);

/** Fills a column for each function in table number `table`, at the block's `voltages`. */
void rb_table_look_up(int table, const RbBlock *block, const double *voltages, RbColumn *columns);
/** Replaces each value by its exponential, to a relative 1e-11. It saturates near 1e±308. */
void rb_columns_exp(int count, RbColumn *columns);
/** Replaces each value by its logarithm, to 1e-12. */
void rb_columns_log(int count, RbColumn *columns);
