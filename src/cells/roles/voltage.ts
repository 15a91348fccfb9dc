/** Which state is the membrane voltage, and what it is in mV. */
import { InputError } from "../../input/error.ts";
import { conversion } from "../../scenario/units.ts";
import { type ModelDefinition, rateOf, type Variable } from "../definition.ts";
import type { Expansion } from "../expansion.ts";
import { linearIn } from "../graph/calculus.ts";
import { isNumber, symbol } from "../graph/expression.ts";
import { symbolsIn } from "../graph/walk.ts";
import type { Hints } from "../hints.ts";
import { type Choice, listed, narrow, optionFor, ownName, stated } from "./choice.ts";

/** The voltage in mV is `offset + scale · state`. */
export interface Voltage {
  choice: Choice;
  state: Variable;
  offset: number;
  scale: number;
}

const SURE_NAME = /^(V|[VvE]_?(m|mem|membrane)|(membrane_?)?([Vv]oltage|[Pp]otential))$/;
/** Gates have these names too. */
const LIKELY_NAME = /^[uUvE]$/;

/** How many `unit` make one of the variable's own. One without a dimension is taken as it is. */
export function scaleTo(unit: string, { unit: own }: Variable): number | undefined {
  return !own || conversion(own, "1") !== undefined ? 1 : conversion(own, unit);
}

function search({ file }: ModelDefinition, states: Variable[], plain: Expansion): Choice {
  const names = new Set(states.map(({ name }) => name));
  /** The one other state that this one follows, as a gate follows the voltage. */
  const leaderOf = ({ name }: Variable): string | undefined => {
    const rate = plain.of(rateOf(name));
    const others = symbolsIn(rate).filter((used) => used.name !== name && names.has(used.name));
    return others.length === 1 && linearIn(symbol(name), rate) ? others[0].name : undefined;
  };
  const leaders = new Map(states.map((state) => [state.name, leaderOf(state)]));
  const followed = new Set(leaders.values());
  const found = narrow(states.filter((state) => scaleTo("mV", state) !== undefined), [
    ({ unit }) => conversion(unit, "mV") !== undefined,
    (state) => SURE_NAME.test(ownName(state)),
    ({ name }) => leaders.get(name) === undefined,
    (state) => LIKELY_NAME.test(ownName(state)),
    ({ name }) => followed.has(name),
  ]);
  if (found.length === 1) return { name: found[0].name, by: "analysis" };
  if (states.length === 0) throw new InputError("has no differential equation.", { file });
  const problem = found.length
    ? `the membrane voltage could be any of ${listed(found)}.`
    : `no state has the unit of a voltage; the states are ${listed(states)}.`;
  throw new InputError(`${problem}\n  Name it with ${optionFor("voltage")}.`, { file });
}

/** `plain` leaves each of the changing `states` as its symbol. */
export function findVoltage(
  definition: ModelDefinition,
  hints: Hints,
  states: Variable[],
  plain: Expansion,
): Voltage {
  const choice = stated(definition, "voltage", hints.voltage) ?? search(definition, states, plain);
  const variable = definition.variables.get(choice.name)!, { name, place } = variable;
  const { offset, scale } = hints.millivolts ?? { offset: 0, scale: scaleTo("mV", variable) };
  const advice = `\n  Name the voltage with ${optionFor("voltage")}.`;
  if (scale === undefined) {
    throw new InputError(`${name} should have the unit of a voltage.${advice}`, place);
  }
  if (variable.initial) return { choice, state: variable, offset, scale };

  // Some files keep a scaled voltage as the state, and compute millivolts from it.
  const value = plain.of(symbol(name)), [used] = symbolsIn(value);
  const state = states.find(({ name }) => name === used?.name);
  const line = state && linearIn(used, value);
  if (!line || !isNumber(line.slope) || !isNumber(line.constant) || line.slope.value === 0) {
    const problem = `the voltage ${name} is no state, nor a linear function of one.`;
    throw new InputError(`${problem} A clamped cell cannot be run.${advice}`, place);
  }
  const [constant, slope] = [line.constant.value, line.slope.value];
  return { choice, state, offset: offset + scale * constant, scale: scale * slope };
}
