/** Which states of a model must be advanced together. */
import { linearIn } from "./graph/calculus.ts";
import { type Expression, ZERO } from "./graph/expression.ts";
import { evaluation, symbolsIn } from "./graph/walk.ts";
import type { CellModel, State } from "./model.ts";

export type Link = readonly [State, State];

/** The states that each one leads to along `links`, itself included. */
function reachOf(states: State[], links: Link[]): Map<State, Set<State>> {
  const outgoing = Map.groupBy(links, ([from]) => from);
  return new Map(states.map((start) => {
    const reach = new Set([start]);
    for (const state of reach) outgoing.get(state)?.forEach(([, to]) => reach.add(to));
    return [start, reach];
  }));
}

/** Splits `states` into groups whose members all lead to each other. */
function cycles(states: State[], links: Link[]): State[][] {
  const reach = reachOf(states, links);
  const firstOf = (a: State) => states.find((b) => reach.get(a)!.has(b) && reach.get(b)!.has(a));
  return [...Map.groupBy(states, firstOf).values()];
}

/** Splits `states` into the groups that `links` join, in either direction. */
export function joined(states: State[], links: Link[]): State[][] {
  return cycles(states, [...links, ...links.map(([a, b]): Link => [b, a])]);
}

/** Whether the rates of `group` add up to zero, at a few states that are in no way special. */
export function conserves({ states }: CellModel, group: State[]): boolean {
  return [1, 2, 3, 4, 5].every((trial) => {
    const values = new Map<Expression, number>(states.map((state, k) => {
      const share = (trial * (k + 1) * Math.SQRT2) % 1;
      if (k === 0) return [state.symbol, state.initial + 30 * (trial - 1 + share)];
      return [
        state.symbol,
        group.includes(state) ? share : state.initial * (1 - 0.1 * share) || share,
      ];
    }));
    const valueOf = evaluation((input) => values.get(input) ?? 0);
    const rates = group.map(({ rate }) => valueOf(rate));
    const net = rates.reduce((a, b) => a + b), gross = Math.hypot(...rates);
    return Math.abs(net) <= 1e-11 * gross;
  });
}

/**
 * Groups of states that flow into each other at rates that do not depend on them. These are the
 * Markov chains, whether a file writes every occupancy or leaves one as the remainder.
 */
export function chainsOf(model: CellModel): State[][] {
  const linear = model.states.slice(1)
    .filter(({ symbol, rate }) => rate !== ZERO && linearIn(symbol, rate));
  const flows = (from: State, to: State): boolean => {
    const slopes = [to, from].map(({ rate }) => linearIn(from.symbol, rate)?.slope);
    return slopes.every((slope) => slope && !symbolsIn(slope).includes(to.symbol));
  };
  const links = linear.flatMap((to) => {
    const used = symbolsIn(to.rate);
    return linear.filter((from) => from !== to && used.includes(from.symbol) && flows(from, to))
      .map((from): Link => [from, to]);
  });
  // A state that is only entered, or only left, belongs to a chain if the sum needs it.
  return joined(linear, links).filter((group) => group.length > 1)
    .flatMap((group) => conserves(model, group) ? [group] : cycles(group, links))
    .filter((group) => group.length > 1);
}
