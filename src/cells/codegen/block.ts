/** What the scalar and the vector step share: how a block's values are read and stored. */
import type { Expression } from "../graph/expression.ts";
import { STIMULUS, TIME, VOLTAGE } from "../model.ts";
import { GATE_STEP, MIDPOINT, type Scheme, STEP } from "../scheme.ts";
import { braced, type Dialect, type Input, type Output } from "./statements.ts";

/** The current cells' entry of a column. */
export type Access = (column: string) => string;

export function blockInputs(
  { updates }: Scheme,
  { widen }: Dialect,
  at: Access,
): Map<Expression, Input> {
  const field = ({ name }: Expression): string => `block->${name.slice(1)}`;
  const input = (symbol: Expression, code: string): [Expression, Input] => [
    symbol,
    { name: symbol.name, code },
  ];
  return new Map([
    ...[VOLTAGE, MIDPOINT, STIMULUS].map((symbol) => input(symbol, at(field(symbol)))),
    ...[TIME, GATE_STEP, STEP].map((symbol) => input(symbol, widen(field(symbol)))),
    ...updates.map(({ state }, k) => input(state.symbol, at(`states[${k}]`))),
  ]);
}

/** Each store also adds to a variable `total`. A state that never changes is not stored. */
export function blockOutputs({ rate, updates }: Scheme, at: Access): Output[] {
  const output = (value: Expression, column: string): Output => ({
    value,
    store: (code) => `total += ${at(column)} = ${code};`,
  });
  return [
    output(rate, "block->rate"),
    ...updates.flatMap(({ state, next }, k) =>
      next === state.symbol ? [] : [output(next, `states[${k}]`)]
    ),
  ];
}

/** The file that `ffi/ionic/model.h` asks for. */
export function modelSource(
  { updates }: Scheme,
  tables: { columns: number; evaluate: string; lines: string[] }[],
  step: string[],
): string {
  const entries = tables.map(({ columns, evaluate }) => `{${columns}, ${evaluate}}`);
  return [
    '#include "lanes.h"',
    "",
    ...tables.flatMap(({ lines }) => [...lines, ""]),
    `const int rb_model_states = ${updates.length};`,
    `const RbTable rb_model_tables[] = {${[...entries, "{0, 0}"].join(", ")}};`,
    "",
    ...braced("void rb_model_step(RbBlock *restrict block, RbColumn *restrict states)", [
      "(void)states;",
      ...step,
    ]),
    "",
  ].join("\n");
}
