/** The cell seam: any model as one system of equations in ms, mV and µA/µF. */
import { InputError } from "../input/error.ts";
import { type ModelDefinition, rateOf, type Variable } from "./definition.ts";
import { Expansion } from "./expansion.ts";
import { add, divide, type Expression, multiply, symbol, ZERO } from "./graph/expression.ts";
import { withoutSingularities } from "./graph/singularities.ts";
import { evaluation, symbolsIn } from "./graph/walk.ts";
import type { Hints } from "./hints.ts";
import { STIMULUS, TIME, VOLTAGE } from "./inputs.ts";
import { type Capacitance, findCapacitance } from "./roles/capacitance.ts";
import { type Choice, stated } from "./roles/choice.ts";
import { effectOf, findStimulus, namedAsStimulus, withoutPulses } from "./roles/stimulus.ts";
import { findVoltage, scaleTo } from "./roles/voltage.ts";

export { STIMULUS, TIME, VOLTAGE };

export interface State {
  name: string;
  symbol: Expression;
  initial: number;
  /** Per ms, in terms of the states' symbols, `TIME` and `STIMULUS`. */
  rate: Expression;
}

export interface CellModel {
  name: string;
  file: string;
  /** The voltage first, in mV; the others keep the units of their file. */
  states: State[];
  /** The file's own stimulus, in terms of `TIME`. Tissue leaves it off. */
  pacing: Expression;
  capacitance?: Capacitance;
  /** The variables of the file that have these roles. */
  found: { voltage: Choice; stimulus?: Choice; capacitance?: Choice };
  /** The voltage is `offset + scale · u`, where u is its state in the file. */
  millivolts: { offset: number; scale: number; given: boolean };
  /** The file's unit of time, in ms. */
  milliseconds: number;
}

/** A file may leave its stimulus without a value, for a simulator to supply. */
function withOpenStimulusOff(definition: ModelDefinition, hint?: string): ModelDefinition {
  const named = hint === "none" ? undefined : stated(definition, "stimulus", hint)?.name;
  const variables = new Map(definition.variables);
  for (const [name, variable] of variables) {
    if (!variable.formula && (name === named || namedAsStimulus(variable))) {
      variables.set(name, { ...variable, formula: ZERO });
    }
  }
  return { ...definition, variables };
}

function millisecondsIn(time: Variable | undefined): number {
  const scale = time ? scaleTo("ms", time) : 1;
  if (scale !== undefined && scale > 0) return scale;
  throw new InputError(`${time!.name} should have the unit of a time.`, time!.place);
}

/** Refuses a model whose rates are not finite at its start, and names the equation at fault. */
function checkStart({ variables }: ModelDefinition, states: State[], expansion: Expansion): void {
  const initial = new Map(states.map((state) => [state.symbol, state.initial]));
  const valueOf = evaluation((input) => initial.get(input) ?? 0), repair = withoutSingularities();
  const broken = states.find(({ rate }) => !Number.isFinite(valueOf(rate)));
  if (!broken) return;
  const causeOf = (culprit: Variable, value: number): InputError => {
    for (const used of symbolsIn(culprit.formula!)) {
      const own = valueOf(repair(expansion.of(used)));
      if (!Number.isFinite(own)) return causeOf(variables.get(used.name.replace("'", ""))!, own);
    }
    const what = culprit.initial ? `the rate of ${culprit.name}` : culprit.name;
    const where = `in the initial state, where ${states[0].name} is ${states[0].initial}`;
    return new InputError(`the equation for ${what} gives ${value} ${where}.`, culprit.place);
  };
  throw causeOf(variables.get(broken.name)!, valueOf(broken.rate));
}

/** Brings a definition into the one form that every kernel is generated from. */
export function buildModel(given: ModelDefinition, hints: Hints = {}): CellModel {
  const definition = withOpenStimulusOff(given, hints.stimulus), { variables } = definition;
  const time = variables.get(definition.roles.time ?? ""), milliseconds = millisecondsIn(time);
  const expansionIn = (states: Variable[], now = divide(TIME, milliseconds)): Expansion => {
    const inputs = new Map(states.map(({ name }) => [name, symbol(name)]));
    return new Expansion(definition, time ? inputs.set(time.name, now) : inputs);
  };

  // A state whose rate is zero is a parameter that may differ between cells. Here it is a number.
  const all = [...variables.values()].filter(({ initial }) => initial);
  const changing = all.filter(({ formula }) => formula !== ZERO), plain = expansionIn(changing);
  const { choice, state: voltage, offset, scale } = findVoltage(definition, hints, changing, plain);
  const ordered = [voltage, ...all.filter((state) => state !== voltage)];
  const voltageScale = scale / milliseconds;

  let expansion = expansionIn(all).with(voltage.name, divide(add(VOLTAGE, -offset), scale));
  let pacing = ZERO;
  const paced = hints.stimulus !== "none";
  const stimulus = paced ? findStimulus(definition, hints.stimulus, voltage, plain) : undefined;
  if (stimulus) {
    const effectIn = (of: Expansion) =>
      multiply(voltageScale, effectOf(stimulus.name, voltage, of)!);
    pacing = multiply(effectIn(plain), plain.of(symbol(stimulus.name)));
    expansion = expansion.with(stimulus.name, divide(STIMULUS, effectIn(expansion)));
  }

  const written = ordered.map(({ name }) => expansion.of(rateOf(name))).map((rate, k) => {
    if (k > 0) return divide(rate, milliseconds);
    return add(multiply(voltageScale, rate), stimulus ? ZERO : STIMULUS);
  });
  const [pulses, rates] = paced ? withoutPulses(written) : [ZERO, written];
  const repair = withoutSingularities(), start = expansionIn([], ZERO);
  const states = ordered.map(({ name, place }, k): State => {
    const { value } = start.of(symbol(name)), rate = repair(rates[k]);
    if (!Number.isFinite(value)) {
      throw new InputError(`the initial value of ${name} should be a finite constant.`, place);
    }
    if (k > 0) return { name, symbol: symbol(name), initial: value, rate };
    return { name, symbol: VOLTAGE, initial: offset + scale * value, rate };
  });
  checkStart(definition, states, expansion);

  const [holder, capacitance] = findCapacitance(definition, hints.capacitance, voltage, plain);
  return {
    name: definition.name,
    file: definition.file,
    states,
    pacing: add(pacing, pulses),
    capacitance,
    found: { voltage: choice, stimulus, capacitance: holder },
    millivolts: { offset, scale, given: hints.millivolts !== undefined },
    milliseconds,
  };
}
