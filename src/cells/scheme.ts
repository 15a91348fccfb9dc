/**
 * One time step of a cell model, as expressions.
 *
 * States that depend only on the voltage and themselves live half a step apart from it. They
 * advance first, at `VOLTAGE`, which is the middle of their step. Currents and all other states
 * then use their new values and `MIDPOINT`, the voltage at the middle of its own step.
 */
import { derivative, linearIn } from "./graph/calculus.ts";
import {
  add,
  apply,
  divide,
  type Expression,
  multiply,
  subtract,
  symbol,
  ZERO,
} from "./graph/expression.ts";
import { containing, substitution } from "./graph/walk.ts";
import { type CellModel, type State, VOLTAGE } from "./model.ts";

export const MIDPOINT = symbol("@midpoint");
export const GATE_STEP = symbol("@gate_step");
export const STEP = symbol("@step");

export type Integrator = "Rush-Larsen" | "linearly implicit" | "forward Euler";

export interface Update {
  state: State;
  integrator: Integrator;
  next: Expression;
}

export interface Scheme {
  /** For every state but the voltage, in the model's order. */
  updates: Update[];
  /** dV/dt at the middle of the step. */
  rate: Expression;
}

/**
 * x + h φ(z) f with z = h ∂f/∂x. In place of (eᶻ − 1)/z it has the φ that makes eᶻ into
 * 1/(1 − z + z²/2): second order, positive and damped at any step, for one division.
 */
function linearlyImplicit(x: Expression, f: Expression, slope: Expression, h: Expression) {
  const z = multiply(h, slope), lag = subtract(1, multiply(0.5, z));
  return add(x, divide(multiply(multiply(h, f), lag), subtract(1, multiply(z, lag))));
}

function staggered(state: State): Update | undefined {
  const { symbol: x, rate } = state;
  const foreign = containing((node) => node.op === "symbol" && node !== x && node !== VOLTAGE);
  if (foreign(rate)) return undefined;
  const linear = linearIn(x, rate);
  if (!linear) {
    const next = linearlyImplicit(x, rate, derivative(x)(rate), GATE_STEP);
    return { state, integrator: "linearly implicit", next };
  }
  const span = multiply(GATE_STEP, apply("exprel", multiply(GATE_STEP, linear.slope)));
  const gain = multiply(span, linear.constant), loss = multiply(span, linear.slope);
  return { state, integrator: "Rush-Larsen", next: add(x, add(gain, multiply(loss, x))) };
}

/** The step of `model`. A state that is not linear in itself is explicit unless it is `stiff`. */
export function schemeOf(model: CellModel, stiff: (state: State) => boolean): Scheme {
  const [voltage, ...states] = model.states;
  const early = new Map(states.map((state) => [state.symbol, staggered(state)]));
  const atMidpoint = substitution((node) => node === VOLTAGE ? MIDPOINT : early.get(node)?.next);
  const late = (state: State): Update => {
    const { symbol: x } = state, rate = atMidpoint(state.rate);
    const slope = linearIn(x, state.rate)?.slope ??
      (stiff(state) ? derivative(x)(state.rate) : ZERO);
    if (slope === ZERO) {
      return { state, integrator: "forward Euler", next: add(x, multiply(STEP, rate)) };
    }
    const next = linearlyImplicit(x, rate, atMidpoint(slope), STEP);
    return { state, integrator: "linearly implicit", next };
  };
  return {
    updates: states.map((state) => early.get(state.symbol) ?? late(state)),
    rate: atMidpoint(voltage.rate),
  };
}
