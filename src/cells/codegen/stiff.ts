/** One step of Newton's method for an implicit stage, on all of a cell's states together. */
import { derivative } from "../graph/calculus.ts";
import { solverOf } from "../graph/elimination.ts";
import { add, type Expression, multiply, subtract, symbol, ZERO } from "../graph/expression.ts";
import { substitution } from "../graph/walk.ts";
import { type CellModel, STIMULUS, TIME, VOLTAGE } from "../model.ts";
import { rearrange } from "./rearrange.ts";
import { braced, type Input, SCALAR, statements } from "./statements.ts";
import { LANES } from "./vector.ts";

const H = symbol("@h"), NUDGE = symbol("@nudge");

function symbols(array: string, count: number): Expression[] {
  return Array.from({ length: count }, (_, k) => symbol(`@${array} ${k}`));
}

/** The rates and their Jacobian, where the `functions` of the voltage come with their slopes. */
function linearised(
  { states }: CellModel,
  rates: Expression[],
  functions: Expression[],
  [values, slopes]: Expression[][],
): [Expression[], Expression[][]] {
  const nudged = new Map(functions.map((f, k) => [f, add(values[k], multiply(slopes[k], NUDGE))]));
  const near = rates.map(
    substitution((node) => node === VOLTAGE ? add(node, NUDGE) : nudged.get(node)),
  );
  const here = substitution((node) => node === NUDGE ? ZERO : undefined);
  const columns = states.map((state, k) => derivative(k === 0 ? NUDGE : state.symbol));
  return [near.map(here), near.map((rate) => columns.map((by) => here(by(rate))))];
}

/** The file that `ffi/stiff/sdirk.h` asks for. Elimination takes the gates first, at no cost in fill. */
export function stiffSource(model: CellModel): string {
  const y = model.states.map((state) => state.symbol), base = symbols("base", y.length);
  const { roots, columns: [functions] } = rearrange(model.states.map(({ rate }) => rate));
  const [values, slopes] = ["values", "slopes"].map((array) => symbols(array, functions.length));
  const [rates, jacobian] = linearised(model, roots, functions, [values, slopes]);
  const solve = solverOf(
    jacobian.map((row, i) => row.map((entry, j) => subtract(Number(i === j), multiply(H, entry)))),
  );
  const changes = solve(rates.map((rate, k) => add(subtract(base[k], y[k]), multiply(H, rate))));

  const inputs = new Map<Expression, Input>();
  for (const [array, nodes] of Object.entries({ y, base, values, slopes })) {
    nodes.forEach((node, k) => inputs.set(node, { name: node.name, code: `${array}[${k}]` }));
  }
  for (const node of [H, TIME, STIMULUS]) {
    inputs.set(node, { name: node.name, code: node.name.slice(1) });
  }
  const storing = (array: string, all: Expression[]) =>
    all.map((value, k) => ({ value, store: (code: string) => `${array}[${k}] = ${code};` }));
  const width = 4 * Math.max(1, Math.ceil(functions.length / 4));
  const padded = Array.from({ length: width }, (_, k) => functions[k] ?? ZERO);
  return [
    '#include "elementary.h"',
    "",
    `enum { STATES = ${y.length}, FUNCTIONS = ${width} };`,
    "",
    ...braced("static void evaluate(double voltage, double *row)", [
      "(void)voltage;",
      ...statements(
        SCALAR,
        new Map([[VOLTAGE, { name: "v", code: "voltage" }]]),
        storing("row", padded),
      ),
    ]),
    "",
    "static inline void newton_change(const Lanes *values, const Lanes *slopes, const Lanes *base,",
    ...braced("    Lanes h, Lanes time, Lanes stimulus, const Lanes *y, Lanes *restrict change)", [
      "(void)values, (void)slopes, (void)time, (void)stimulus;",
      ...statements(LANES, inputs, storing("change", changes)),
    ]),
    "",
    '#include "sdirk.h"',
    "",
  ].join("\n");
}
