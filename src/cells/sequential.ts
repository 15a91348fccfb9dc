/** First-order cell steps, in which all states move before the current is taken at the old voltage. */
import { derivative } from "./graph/calculus.ts";
import { type Expression, symbol, ZERO } from "./graph/expression.ts";
import { substitution, symbolsIn } from "./graph/walk.ts";
import { type CellModel, STIMULUS, VOLTAGE } from "./model.ts";
import { heldUpdate, MIDPOINT, type Scheme } from "./scheme.ts";

const unstimulated = substitution((node) => node === STIMULUS ? ZERO : undefined);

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
