/* What any other function generated from a cell model offers. scripts/bindgen.ts reads this. */
#pragma once
#include <stdint.h>

/** Evaluates `count` cases. A case's inputs are adjacent, and so are its outputs. */
void rb_formula_evaluate(int32_t count, const double *inputs, double *outputs);
