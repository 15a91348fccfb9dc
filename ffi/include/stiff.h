/* What a cell model's generated stiff solver offers. scripts/bindgen.ts reads this file. */
#pragma once
#include <stdint.h>

/** How many doubles the splines take for each interval. */
int32_t rb_splines_width(void);

/** Fits cubics to the model's functions of the voltage, on equal `intervals` from -100 to 100 mV.
 * Beyond those, and where one errs by more than the relative `tolerance`, they stay exact. */
void rb_splines_fit(int32_t intervals, double tolerance, double *splines);

/** Takes the cells at `nodes` through `span` from `time`, with the voltage as one of their states.
 * State k + 1 of node n is `states[k * stride + n]`. `stimulus` may be null.
 *
 * Newton's method ends when no state changes by more than `newton` times the sum of its `scales`
 * and its whole change in the stage. A step may err by `error` times the sum of |V| and its scale,
 * and in the other states by `error` times their `leeway`. With an infinite `error`, the span is
 * one plain step. Returns the first node at which no step succeeds, or -1. */
int32_t rb_cells_react(int32_t count, const int32_t *nodes, int32_t stride, double *voltage,
                       double *states, const double *stimulus, int32_t intervals,
                       const double *splines, const double *scales, const double *leeway,
                       double newton, double error, double time, double span, int32_t threads);
