/**
 * A cell's step by the backward differentiation formula of order 1, 2 or 3, for steps of any length.
 *
 * Let P be the polynomial through a state's last `order` values. The formula is then
 * P′ + α (y − P) = f(y) at the new time. One Newton step from P solves it, exactly for a gate.
 */
import { derivative, linearIn } from "./graph/calculus.ts";
import { solverOf } from "./graph/elimination.ts";
import {
  add,
  apply,
  choose,
  divide,
  type Expression,
  multiply,
  ONE,
  subtract,
  sum,
  symbol,
  ZERO,
} from "./graph/expression.ts";
import { substitution } from "./graph/walk.ts";
import { type CellModel, type State, TIME, VOLTAGE } from "./model.ts";
import { MIDPOINT, type Scheme, STEP, type Update } from "./scheme.ts";
import type { CellStepper, Kernel } from "./stepper.ts";

/** The lengths of the last step and of the one before, which are 0 until there was one. */
const PAST = ["last step", "step before"].map((name) => symbol(name));

const ifTaken = (step: Expression, value: Expression): Expression =>
  choose(apply("less", 0, step), value, ZERO);

/** An update of a state that only remembers. */
function memory(name: Expression, next: Expression): Update {
  const state = { name: name.name, symbol: name, initial: 0, rate: ZERO };
  return { state, integrator: "forward Euler", next, change: subtract(next, name), group: [state] };
}

/** P, P′ and the divided differences that they come from. */
function historyOf({ name, symbol: y }: State, order: number) {
  const [slope, bend] = ["slope", "bend"].map((kind, k) =>
    k + 1 < order ? symbol(`${name} ${kind}`) : ZERO
  );
  const span = add(STEP, PAST[0]);
  return {
    predicted: add(y, multiply(STEP, add(slope, multiply(span, bend)))),
    rate: add(slope, multiply(add(STEP, span), bend)),
    after(change: Expression): Update[] {
      const next = multiply(change, divide(1, STEP));
      const nextBend = multiply(subtract(next, slope), ifTaken(PAST[0], divide(1, span)));
      return [memory(slope, next), memory(bend, nextBend)].slice(0, order - 1);
    },
  };
}

/** `MIDPOINT` stands for the voltage extrapolated to the end of the step. */
function backwardScheme(model: CellModel, { updates }: Scheme, order: number): Scheme {
  const past = PAST.slice(0, order - 1),
    moving = updates.filter(({ integrator }) => integrator !== "constant");
  const alpha = sum([
    divide(1, STEP),
    ...past.map((step, k) => ifTaken(step, divide(ONE, sum([STEP, ...past.slice(0, k + 1)])))),
  ]);
  const histories = new Map(moving.map(({ state }) => [state, historyOf(state, order)]));
  const values = new Map([[VOLTAGE, MIDPOINT], [TIME, add(TIME, multiply(0.5, STEP))]]);
  histories.forEach(({ predicted }, state) => values.set(state.symbol, predicted));
  const latest = () => {
    const known = new Map(values);
    return substitution((node) => known.get(node));
  };
  const isGate = ({ group, state }: Update): boolean =>
    group.length === 1 && !!linearIn(state.symbol, state.rate);
  for (const stage of [moving.filter(isGate), moving.filter((update) => !isGate(update))]) {
    const at = latest();
    for (const update of stage.filter(({ group, state }) => group[0] === state)) {
      const { group, integrator } = update,
        explicit = integrator === "forward Euler" && !isGate(update);
      const slopes = group.map(({ symbol }) => explicit ? () => ZERO : derivative(symbol));
      const solve = solverOf(
        group.map(({ rate }, i) =>
          slopes.map((by, j) => subtract(i === j ? alpha : ZERO, at(by(rate))))
        ),
      );
      solve(group.map((state) => subtract(at(state.rate), histories.get(state)!.rate)))
        .forEach((change, k) => values.set(group[k].symbol, add(at(group[k].symbol), change)));
    }
  }
  const own = updates.map((update) => {
    const next = values.get(update.state.symbol) ?? update.next;
    return { ...update, next, change: subtract(next, update.state.symbol) };
  });
  return {
    updates: [
      ...own,
      ...own.flatMap(({ state, change }) => histories.get(state)?.after(change) ?? []),
      ...past.map((step, k) => memory(step, past[k - 1] ?? STEP)),
    ],
    rate: latest()(model.states[0].rate),
  };
}

/** The same cell with its history as further states. Its tables suit steps of any length. */
export function backwardStepper(usual: CellStepper, order: number, kernel: Kernel): CellStepper {
  const stepper = usual.taking(backwardScheme(usual.model, usual.scheme, order), kernel);
  const tables = stepper.tables(0);
  return Object.assign(stepper, { tables: () => tables });
}
