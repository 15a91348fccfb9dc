/**
 * One time step of a cell model, as expressions.
 *
 * Gates and Markov chains that depend only on the voltage and themselves live half a step apart
 * from it. They advance first, at `VOLTAGE`, which is the middle of their step. Currents and all
 * other states then use their new values and `MIDPOINT`, the voltage at the middle of its own step.
 */
import { derivative, linearIn } from "./graph/calculus.ts";
import { solverOf } from "./graph/elimination.ts";
import {
  add,
  apply,
  divide,
  type Expression,
  multiply,
  subtract,
  sum,
  symbol,
  ZERO,
} from "./graph/expression.ts";
import { substitution, symbolsIn } from "./graph/walk.ts";
import { chainsOf, conserves, joined, type Link } from "./groups.ts";
import { type CellModel, type State, VOLTAGE } from "./model.ts";
import type { Survey } from "./single/survey.ts";

export const MIDPOINT = symbol("@midpoint");
export const GATE_STEP = symbol("@gate_step");
export const STEP = symbol("@step");

export type Integrator =
  | "constant"
  | "Rush-Larsen"
  | "Markov chain"
  | "coupled implicit"
  | "linearly implicit"
  | "forward Euler";

export interface Update {
  state: State;
  integrator: Integrator;
  next: Expression;
  /** `next` less the state, as it is computed; without the rescaling of a Markov chain. */
  change: Expression;
  /** The states that are solved for together, this one included. */
  group: State[];
}

export interface Scheme {
  /** For every state but the voltage, in the model's order. */
  updates: Update[];
  /** dV/dt at the middle of the step. */
  rate: Expression;
  /** Any expression of the model, at the voltage and states that `rate` is taken at. */
  at?(node: Expression): Expression;
  /** Whether the gates take the same steps as the voltage, and not those half a step apart. */
  whole?: boolean;
}

/** A state that only holds a value: the one put there from outside, or else `next`. */
export function heldUpdate(name: Expression, next = name): Update {
  const state = { name: name.name, symbol: name, initial: 0, rate: ZERO };
  return { state, integrator: "constant", next, change: subtract(next, name), group: [state] };
}

/** Per ms. Forward Euler follows slower states at steps of up to 0.1 ms. */
const STIFF = 10;
/** The root that makes the two-stage method both second order and L-stable. */
const GAMMA = 1 - Math.SQRT1_2;

/** A step's length, and what it puts for the voltage and for states that have moved already. */
interface Stage {
  h: Expression;
  at(node: Expression): Expression;
}

/**
 * The change h φ(z) f with z = h ∂f/∂x. In place of (eᶻ − 1)/z it has the φ that makes eᶻ into
 * 1/(1 − z + z²/2): second order, positive and damped at any step, for one division.
 */
function linearlyImplicit(f: Expression, slope: Expression, h: Expression) {
  const z = multiply(h, slope), lag = subtract(1, multiply(0.5, z));
  return divide(multiply(multiply(h, f), lag), subtract(1, multiply(z, lag)));
}

/**
 * The change h (γ W⁻¹ + (1 − γ) W⁻²) f with W = I − γ h ∂f/∂x: a Rosenbrock step, which keeps every sum
 * that the equations conserve, such as a chain's occupancy or the calcium that a buffer binds.
 */
function coupledImplicit(group: State[], { h, at }: Stage): Expression[] {
  const slopes = group.map(({ symbol }) => derivative(symbol)), span = multiply(GAMMA, h);
  const solve = solverOf(
    group.map(({ rate }, i) =>
      slopes.map((by, j) => subtract(Number(i === j), multiply(span, at(by(rate)))))
    ),
  );
  const once = solve(group.map(({ rate }) => at(rate))), twice = solve(once);
  return group.map((_, i) =>
    multiply(h, add(multiply(GAMMA, once[i]), multiply(1 - GAMMA, twice[i])))
  );
}

function alone(state: State, { h, at }: Stage, stiff: boolean): [Integrator, Expression] {
  const { symbol: x, rate } = state, linear = linearIn(x, rate), early = h === GATE_STEP;
  if (rate === ZERO) return ["constant", ZERO];
  if (linear && early) {
    const span = multiply(h, apply("exprel", multiply(h, linear.slope)));
    const gain = multiply(span, linear.constant), loss = multiply(span, linear.slope);
    return ["Rush-Larsen", add(gain, multiply(loss, x))];
  }
  const slope = linear?.slope ?? (early || stiff ? derivative(x)(rate) : ZERO);
  if (slope === ZERO) return ["forward Euler", multiply(h, at(rate))];
  return ["linearly implicit", linearlyImplicit(at(rate), at(slope), h)];
}

/** Whether a chain's states are shares of a fixed total. */
function isClosed(model: CellModel, chain: State[]): boolean {
  const shares = chain.map(({ initial }) => initial);
  return Math.min(...shares) > -1e-6 * Math.max(...shares) && conserves(model, chain);
}

/** The step of `model`. A state that is not linear in itself is explicit unless it is stiff. */
export function schemeOf(model: CellModel, { stiffness, exchanges }: Survey): Scheme {
  const [voltage, ...states] = model.states, chains = chainsOf(model);
  const stiff = new Set(states.filter((_, k) => stiffness[k + 1] > STIFF));
  const occupancies = new Set(chains.filter((chain) => isClosed(model, chain)).flat());
  const updates = new Map<Expression, Update>();

  const advance = (group: State[], stage: Stage): void => {
    const set = (state: State, integrator: Integrator, change: Expression) =>
      updates.set(state.symbol, {
        state,
        integrator,
        change,
        next: add(state.symbol, change),
        group,
      });
    if (group.length === 1) {
      return void set(group[0], ...alone(group[0], stage, stiff.has(group[0])));
    }
    coupledImplicit(group, stage).forEach((change, k) => set(group[k], "coupled implicit", change));
    if (!occupancies.has(group[0])) return;
    // Interpolated tables would let a chain's total drift, so it is scaled back to what it was.
    const moved = group.map(({ symbol }) => updates.get(symbol)!);
    const scale = divide(
      sum(group.map(({ symbol }) => symbol)),
      sum(moved.map(({ next }) => next)),
    );
    for (const update of moved) {
      [update.integrator, update.next] = ["Markov chain", multiply(scale, update.next)];
    }
  };

  const inChains = chains.flatMap((chain) => chain.map((state): Link => [chain[0], state]));
  const given = [VOLTAGE, ...states.filter(({ rate }) => rate === ZERO).map((s) => s.symbol)];
  for (const group of joined(states, inChains)) {
    const known = new Set([...given, ...group.map(({ symbol }) => symbol)]);
    if (group.every(({ rate }) => symbolsIn(rate).every((used) => known.has(used)))) {
      advance(group, { h: GATE_STEP, at: (node) => node });
    }
  }

  const early = new Map(updates), late = states.filter(({ symbol }) => !early.has(symbol));
  const at = substitution((node) => node === VOLTAGE ? MIDPOINT : early.get(node)?.next);
  // A chain is linear while its rates are held, which is safer than linearising such as k·Ca⁴.
  const steep = chains.filter((chain) =>
    chain.some(({ rate }) => late.some((by) => stiff.has(by) && !linearIn(by.symbol, rate)))
  );
  const apart = new Set([...occupancies, ...steep.flat()]);
  const free = (state: State): boolean => late.includes(state) && !apart.has(state);
  const fast = exchanges.map(([i, j]): Link => [model.states[i], model.states[j]])
    .filter((pair) => pair.every(free) && pair.some((s) => stiff.has(s)));
  for (const group of joined(late, [...inChains, ...fast])) advance(group, { h: STEP, at });
  return { updates: states.map(({ symbol }) => updates.get(symbol)!), rate: at(voltage.rate), at };
}
