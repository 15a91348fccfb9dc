/**
 * Which variable is the stimulus. Ours enters through it, so that the ions it carries are counted.
 * Its effect on dV/dt gives its scale and sign, whatever units and capacitance lie between.
 */
import { InputError } from "../../input/error.ts";
import { type ModelDefinition, rateOf, type Variable } from "../definition.ts";
import type { Expansion } from "../expansion.ts";
import { linearIn } from "../graph/calculus.ts";
import { add, type Expression, isNumber, multiply, symbol, ZERO } from "../graph/expression.ts";
import { containing, functionOf, inOrder, substitution, symbolsIn } from "../graph/walk.ts";
import { STIMULUS, TIME } from "../inputs.ts";
import { type Choice, listed, narrow, optionFor, ownName, stated } from "./choice.ts";

const NAME = /stim|^pace$|^[ij]_?(st|app|applied|ext|inj|pulse)$|^i$/i;

export const namedAsStimulus = (variable: Variable): boolean => NAME.test(ownName(variable));

/** What a unit of the variable `name` adds to the rate of `voltage`, if that is linear in it. */
export function effectOf(name: string, voltage: Variable, on: Expansion): Expression | undefined {
  return linearIn(STIMULUS, on.with(name, STIMULUS).of(rateOf(voltage.name)))?.slope;
}

const isSteady = (effect?: Expression): boolean => !!effect && isNumber(effect) && effect !== ZERO;

function search(definition: ModelDefinition, voltage: Variable, plain: Expansion): Variable[] {
  const variables = [...definition.variables.values()];
  const timed = containing((node) => node === TIME), stateless = functionOf(TIME);
  plain.of(rateOf(voltage.name));
  const candidates = variables.filter((variable) => {
    const value = plain.reached.get(variable.name);
    if (!value) return false;
    const signs = Number(timed(value)) + Number(stateless(value)) +
      Number(namedAsStimulus(variable));
    return signs >= 2 && isSteady(effectOf(variable.name, voltage, plain));
  });
  const silences = ({ name }: Variable): boolean => {
    const without = plain.with(name, STIMULUS);
    return !variables.some((state) => state.initial && timed(without.of(rateOf(state.name))));
  };
  const uses = (outer: Variable, inner: Variable): boolean =>
    outer !== inner &&
    symbolsIn(plain.with(inner.name, STIMULUS).of(symbol(outer.name))).includes(STIMULUS);
  return narrow(candidates, [
    ({ name }) => stateless(plain.reached.get(name)!),
    ({ name }) => timed(plain.reached.get(name)!),
    silences,
    (inner, rivals) => !rivals.some((outer) => uses(outer, inner)),
    namedAsStimulus,
  ]);
}

/** `plain` leaves the changing states as symbols, and the time as a multiple of `TIME`. */
export function findStimulus(
  definition: ModelDefinition,
  hint: string | undefined,
  voltage: Variable,
  plain: Expansion,
): Choice | undefined {
  const advice = `\n  Name the stimulus, or "none", with ${optionFor("stimulus")}.`;
  let choice = stated(definition, "stimulus", hint);
  let effect = choice && effectOf(choice.name, voltage, plain);
  if (!choice || (choice.by === "annotation" && effect === ZERO)) {
    const found = search(definition, voltage, plain);
    if (found.length === 0) return undefined;
    if (found.length > 1) {
      const problem = `the stimulus could be any of ${listed(found)}.`;
      throw new InputError(problem + advice, { file: definition.file });
    }
    choice = { name: found[0].name, by: "analysis" };
    effect = effectOf(choice.name, voltage, plain);
  }
  const { name, place } = definition.variables.get(choice.name)!;
  if (!isSteady(effect)) {
    const problem = `the stimulus ${name} should add a constant multiple of itself`;
    throw new InputError(`${problem} to the rate of ${voltage.name}.${advice}`, place);
  }
  if (!functionOf(TIME)(plain.of(symbol(name)))) {
    throw new InputError(`the stimulus ${name} depends on a state.${advice}`, place);
  }
  return choice;
}

/**
 * Takes out the terms of dV/dt, the first of `rates`, that depend on time alone: a pulse written
 * into the equation itself, or a second stimulus. Returns their sum, and the rates without them.
 */
export function withoutPulses(rates: Expression[]): [pulses: Expression, rates: Expression[]] {
  const timed = containing((node) => node === TIME), stateless = functionOf(TIME);
  let pulses = ZERO;
  if (!timed(rates[0])) return [pulses, rates];
  for (const term of inOrder([rates[0]], stateless)) {
    if (term === TIME || !timed(term) || !stateless(term)) continue;
    const effect = linearIn(term, rates[0])?.slope;
    if (!isSteady(effect)) continue;
    const without = substitution((node) => node === term ? ZERO : undefined);
    pulses = add(pulses, multiply(effect!, term));
    rates = rates.map((rate) => without(rate));
  }
  return [pulses, rates];
}
