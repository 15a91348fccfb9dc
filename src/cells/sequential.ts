/** First-order cell steps, in which all states move before the current is taken at the old voltage. */
import { derivative, linearIn } from "./graph/calculus.ts";
import { solverOf } from "./graph/elimination.ts";
import {
  add,
  divide,
  type Expression,
  multiply,
  subtract,
  symbol,
  ZERO,
} from "./graph/expression.ts";
import { substitution, symbolsIn } from "./graph/walk.ts";
import { type CellModel, type State, STIMULUS, VOLTAGE } from "./model.ts";
import { GATE_STEP, heldUpdate, MIDPOINT, type Scheme, STEP, type Update } from "./scheme.ts";

/** An expression where there is no stimulus. */
export const unstimulated = substitution((node) => node === STIMULUS ? ZERO : undefined);

/**
 * The `usual` updates over one and the same step: gates exactly, then the rest with the new gates.
 * Its rate leaves out the stimulus, which only the concentrations see.
 */
export function sequentialScheme(model: CellModel, usual: Scheme): Scheme {
  const atStart = substitution((node) => node === MIDPOINT ? VOLTAGE : undefined);
  const updates = usual.updates.map((update) => ({
    ...update,
    next: atStart(update.next),
    change: atStart(update.change),
  }));
  return inSequence(model, updates);
}

/** Each leaves about Δt times a slow state's rate of what was left of the error before it. */
const NEWTON_STEPS = 2;

/** With gain and loss apart, each is a function of the voltage that can be tabulated. */
function backwardGate({ symbol: y, rate }: State): Expression | undefined {
  const linear = linearIn(y, rate);
  if (!linear || symbolsIn(rate).some((used) => used !== y && used !== VOLTAGE)) return undefined;
  const span = divide(GATE_STEP, subtract(1, multiply(GATE_STEP, linear.slope)));
  return add(y, add(multiply(span, linear.constant), multiply(multiply(span, linear.slope), y)));
}

/**
 * The same by backward Euler. That is exact for a gate. The other states take Newton steps together,
 * whose matrix has the blocks of the Jacobian that the `usual` step finds stiff.
 */
export function implicitScheme(model: CellModel, usual: Scheme): Scheme {
  const values = new Map<Expression, Expression>(), groups: [State[], boolean][] = [];
  for (const { state, group, integrator } of usual.updates) {
    const gate = backwardGate(state);
    if (gate) values.set(state.symbol, gate);
    if (group[0] === state) groups.push([group, integrator !== "forward Euler"]);
  }
  const latest = () => {
    const known = new Map(values);
    return substitution((node) => known.get(node));
  };
  const first = latest();
  const systems = groups.map(([all, stiff]) => {
    const group = all.filter(({ symbol }) => !values.has(symbol));
    const slopes = group.map(({ symbol }) => stiff ? derivative(symbol) : () => ZERO);
    const matrix = group.map(({ rate }, i) =>
      slopes.map((by, j) => subtract(Number(i === j), multiply(STEP, first(by(rate)))))
    );
    return { group, solve: solverOf(matrix) };
  });
  for (let taken = 0; taken < NEWTON_STEPS; taken++) {
    const at = latest();
    for (const { group, solve } of systems) {
      const residuals = group.map(({ symbol: y, rate }) =>
        add(taken ? subtract(y, at(y)) : ZERO, multiply(STEP, at(rate)))
      );
      solve(residuals).forEach((change, k) =>
        values.set(group[k].symbol, add(at(group[k].symbol), change))
      );
    }
  }
  return inSequence(
    model,
    usual.updates.map((update) => {
      const { symbol: y, rate } = update.state, next = rate === ZERO ? y : values.get(y)!;
      return { ...update, next, change: subtract(next, y) };
    }),
  );
}

function inSequence(model: CellModel, updates: Update[]): Scheme {
  const moved = new Map(updates.map(({ state, next }) => [state.symbol, next]));
  const afterwards = substitution((node) => moved.get(node));
  const at = (node: Expression): Expression => afterwards(unstimulated(node));
  return { updates, rate: at(model.states[0].rate), at, whole: true };
}

/**
 * dV/dt without a stimulus, for states that are given and do not move. They are those that it
 * reads, whose numbers are in `read`; `withSlope`, a last one receives its derivative by V.
 */
export function currentScheme(
  { states: [voltage, ...states] }: CellModel,
  withSlope: boolean,
): Scheme & { read: number[] } {
  const rate = unstimulated(voltage.rate), used = symbolsIn(rate);
  const read = [...states.keys()].filter((k) => used.includes(states[k].symbol));
  const updates = read.map((k) => heldUpdate(states[k].symbol));
  if (withSlope) updates.push(heldUpdate(symbol("@slope"), derivative(VOLTAGE)(rate)));
  return { updates, rate, read };
}
