/**
 * A cell's part in a step of implicit Euler for all unknowns together, by Newton's method.
 *
 * At a trial voltage v, the states y take a Newton step towards y = y_old + h f(v, y). Eliminating
 * them leaves the tissue with the cell's dV/dt, R(v), and its whole derivative by v.
 */
import { derivative } from "./graph/calculus.ts";
import { solverOf } from "./graph/elimination.ts";
import {
  add,
  apply,
  choose,
  divide,
  type Expression,
  multiply,
  subtract,
  sum,
  symbol,
  ZERO,
} from "./graph/expression.ts";
import { containing, evaluation, functionOf, substitution, symbolsIn } from "./graph/walk.ts";
import { type CellModel, STIMULUS, VOLTAGE } from "./model.ts";
import { heldUpdate, MIDPOINT, type Scheme, STEP } from "./scheme.ts";
import type { CellStepper, Kernel } from "./stepper.ts";

/** The mV that a state's whole range counts as. */
const AMPLITUDE = 100;
/** The least share of 1/h that is left in the pivot, which keeps the tissue's matrix definite. */
const LEAST_PIVOT = 0.1;

/** Two steppers on the same states. */
export interface ImplicitCell {
  /** Notes the old states, and gives the stimulus as its rate. */
  begin: CellStepper;
  /** One iteration at `MIDPOINT`, with the model's switches set by `VOLTAGE`. Its rate is R. */
  iterate: CellStepper;
  /** The numbers of the states that receive 1/h − dR/dv, and the states' residual as a voltage. */
  pivot: number;
  residual: number;
}

/** Comparisons of the voltage, other than those that guard a removable singularity. */
function isSwitch(node: Expression): boolean {
  return /^(less|atMost)$/.test(node.op) && functionOf(VOLTAGE)(node) &&
    !containing(({ op }) => op === "abs")(node);
}

function schemesOf({ model, scheme: { updates }, spans }: CellStepper): Scheme[] {
  const [voltage, ...others] = model.states, moving = others.filter(({ rate }) => rate !== ZERO);
  const olds = moving.map(({ name }) => symbol(`${name} before`));
  const trial = (values: Expression[]) => {
    const known = new Map([
      [VOLTAGE, MIDPOINT],
      ...moving.map((state, k) => [state.symbol, values[k]] as const),
    ]);
    return substitution((node) => isSwitch(node) ? node : known.get(node));
  };
  const residualsAt = (values: Expression[]): Expression[] => {
    const at = trial(values);
    return moving.map(({ rate }, k) => add(subtract(olds[k], values[k]), multiply(STEP, at(rate))));
  };
  const now = moving.map((state) => state.symbol), before = trial(now);
  const slopes = now.map((state) => derivative(state)), byVoltage = derivative(VOLTAGE);
  const matrix = moving.map(({ rate }, i) =>
    slopes.map((by, j) => subtract(+(i === j), multiply(STEP, before(by(rate)))))
  );
  const solve = solverOf(matrix);
  const next = solve(residualsAt(now)).map((change, k) => add(now[k], change)), after = trial(next);
  const responses = solve(moving.map(({ rate }) => multiply(STEP, after(byVoltage(rate)))));
  const slope = sum([
    after(byVoltage(voltage.rate)),
    ...slopes.map((by, k) => multiply(after(by(voltage.rate)), responses[k])),
  ]);
  const left = subtract(1, multiply(STEP, slope));
  const pivot = divide(choose(apply("less", left, LEAST_PIVOT), LEAST_PIVOT, left), STEP);
  const residual = sum(
    residualsAt(next).map((own, k) => {
      const range = Math.max(spans[model.states.indexOf(moving[k])], Math.abs(moving[k].initial)) ||
        1;
      return apply("abs", divide(multiply(AMPLITUDE / range, own), matrix[k][k]));
    }),
  );
  const moved = new Map(now.map((state, k) => [state, next[k]]));
  const outputs = ["@pivot", "@residual"].map((name) => symbol(name));
  return [{
    updates: [
      ...updates.map((update) => ({ ...update, next: update.state.symbol, change: ZERO })),
      ...olds.map((old, k) => heldUpdate(old, now[k])),
      ...outputs.map((output) => heldUpdate(output)),
    ],
    rate: STIMULUS,
    whole: true,
  }, {
    updates: [
      ...others.map((state) => heldUpdate(state.symbol, moved.get(state.symbol))),
      ...olds.map((old) => heldUpdate(old)),
      ...[pivot, residual].map((value, k) => heldUpdate(outputs[k], value)),
    ],
    rate: after(voltage.rate),
  }];
}

export function implicitCell(usual: CellStepper, kernel: Kernel): ImplicitCell {
  const [begin, iterate] = schemesOf(usual).map((scheme) => usual.taking(scheme, kernel));
  const count = begin.model.states.length;
  return { begin, iterate, pivot: count - 2, residual: count - 1 };
}

/**
 * For a cell of FitzHugh and Nagumo's form, a step below which the implicit step surely has one
 * solution: 1/(2 C + λ²/b + a²/b), from Bendahmane et al. (2010). Infinite for any other cell.
 */
export function stepForUniqueness({ states: [voltage, ...others] }: CellModel): number {
  const [gate, ...rest] = others.filter(({ rate }) => rate !== ZERO);
  if (!gate || rest.length > 0) return Infinity;
  const [byVoltage, byGate] = [VOLTAGE, gate.symbol].map((variable) => derivative(variable));
  const couplings = [byGate(voltage.rate), byVoltage(gate.rate), byGate(gate.rate)];
  if (couplings.some((slope) => symbolsIn(slope).length > 0)) return Infinity;
  const [lambda, a, b] = couplings.map(({ value }) => Math.abs(value));
  const steepest = Math.max(
    ...Array.from(
      { length: 2 * AMPLITUDE },
      (_, k) =>
        evaluation((input) => input === VOLTAGE ? voltage.initial + k : 0)(byVoltage(voltage.rate)),
    ),
  );
  return 1 / (2 * Math.max(0, steepest) + ((lambda / AMPLITUDE) ** 2 + (a * AMPLITUDE) ** 2) / b);
}
