/** A cell model in two parts: some fast currents with their gates, and all the rest. */
import { InputError } from "../input/error.ts";
import { compileFormula } from "./codegen/formula.ts";
import type { ModelDefinition } from "./definition.ts";
import { derivative, linearIn } from "./graph/calculus.ts";
import { type Expression, multiply, ONE, sum, symbol, ZERO } from "./graph/expression.ts";
import { containing, evaluation, substitution, symbolsIn } from "./graph/walk.ts";
import type { Hints } from "./hints.ts";
import { buildModel, type CellModel, type State, STIMULUS, TIME, VOLTAGE } from "./model.ts";
import { findVariable } from "./parameters.ts";
import { ownName } from "./roles/choice.ts";
import { heldUpdate, type Scheme, schemeOf } from "./scheme.ts";
import { unstimulated } from "./sequential.ts";
import { SingleCell, systemOf } from "./single/cell.ts";
import { survey } from "./single/survey.ts";

/** What models call the current of the upstroke. */
const USUAL = /^(i_?na|[ij]_?fi)$/i;

/** It multiplies the fast currents, and so tells their part in dV/dt whatever their unit. */
const SWITCH = symbol("@fast");

/** The parts of dV/dt without a stimulus. */
export interface Currents {
  /** The fast ones' full names. */
  names: string[];
  fast: Expression;
  slow: Expression;
}

/** `definition` is used up. Without `given` names, which stand at `key`, it takes the usual one. */
export function splitCurrents(
  definition: ModelDefinition,
  hints: Hints,
  given: string[] | undefined,
  key: PropertyKey[],
): Currents {
  const { variables, name: model } = definition;
  const refusal = (problem: string): InputError => new InputError(problem, { key });
  const find = (name: string) => {
    try {
      return findVariable(definition, { name, key });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      throw refusal(`names no current of ${model}: "${name}" ${error.problem}`);
    }
  };
  const found = given?.map(find) ?? [...variables.values()].filter((v) => USUAL.test(ownName(v)));
  if (!given && found.length !== 1) {
    throw refusal(`is missing. It should name the current that makes the upstroke of ${model}.`);
  }
  variables.set(SWITCH.name, { name: SWITCH.name, formula: ZERO, initial: ONE, place: {} });
  let parts: ReturnType<typeof linearIn>;
  for (const variable of new Set(found)) {
    const { name, formula, initial } = variable, before = parts?.slope;
    if (formula && !initial) {
      variables.set(name, { ...variable, formula: multiply(SWITCH, formula) });
    }
    parts = linearIn(SWITCH, unstimulated(buildModel(definition, hints).states[0].rate));
    const varies = formula && symbolsIn(formula).length > 0;
    if (!varies || !parts || parts.slope === before || !symbolsIn(parts.slope).includes(VOLTAGE)) {
      throw refusal(
        `names ${name}, which is no current of its own in the voltage's equation of ${model}.`,
      );
    }
  }
  return {
    names: [...new Set(found)].map(({ name }) => name),
    fast: parts!.slope,
    slow: parts!.constant,
  };
}

/** The states that the `fast` current reads and that follow the voltage at once, or never move. */
function fastStates({ states }: CellModel, fast: Expression): State[] {
  const readsVoltage = containing((node) => node === VOLTAGE), reached = new Set(symbolsIn(fast));
  const isGate = ({ symbol, rate }: State) => readsVoltage(rate) && linearIn(symbol, rate);
  const eligible = states.slice(1).filter((state) => state.rate === ZERO || isGate(state));
  for (const used of reached) {
    const state = eligible.find(({ symbol }) => symbol === used);
    if (state) symbolsIn(state.rate).forEach((next) => reached.add(next));
  }
  return eligible.filter(({ symbol }) => reached.has(symbol));
}

/** Turns a model's staggered step into the one that is wanted. */
export type Stepping = (model: CellModel, staggered: Scheme) => Scheme;

export interface SplitScheme {
  /** Its last states hold the slow dV/dt, and what the fast currents read of the slow states. */
  fine: Scheme;
  /** With its dV/dt in terms of those. */
  voltage: State;
  /** The whole cell, which also stores the values of those in last states of its own. */
  coarse: Scheme;
  /** How many they are. */
  shared: number;
}

/**
 * Whatever the fast part computes from slow states alone, such as a reversal potential, is computed
 * by the whole cell and handed over.
 */
export function splitScheme(
  model: CellModel,
  staggered: Scheme,
  { fast, slow }: Currents,
  stepping: Stepping,
): SplitScheme {
  const own = fastStates(model, fast), shared = new Map([[slow, symbol("the slow current")]]);
  const local = new Set([VOLTAGE, TIME, STIMULUS, ...own.map((state) => state.symbol)]);
  const isLocal = containing((node) => local.has(node));
  const varies = containing(({ op }) => op === "symbol");
  const handedOver = substitution((node) => {
    if (isLocal(node) || !varies(node)) return undefined;
    if (!shared.has(node)) shared.set(node, symbol(`slow term ${shared.size}`));
    return shared.get(node);
  });
  const voltage = {
    ...model.states[0],
    rate: sum([handedOver(fast), shared.get(slow)!, STIMULUS]),
  };
  const gates = own.map((state) => ({ ...state, rate: handedOver(state.rate) }));
  const valueOf = atRest(model);
  const held = [...shared].map(([value, name]) => ({
    ...heldUpdate(name).state,
    initial: valueOf(value),
  }));
  const fine = { ...model, states: [voltage, ...gates, ...held] }, beat = survey(model);
  const stiffness = [model.states[0], ...own].map((state) =>
    beat.stiffness[model.states.indexOf(state)]
  );
  const whole = stepping(model, staggered);
  const stored = [...shared].map(([value, name]) => heldUpdate(name, whole.at!(value)));
  return {
    fine: stepping(fine, schemeOf(fine, { ...beat, stiffness, exchanges: [] })),
    voltage,
    coarse: { ...whole, updates: [...whole.updates, ...stored], rate: ZERO },
    shared: shared.size,
  };
}

function atRest({ states }: CellModel): (node: Expression) => number {
  const initial = new Map(states.map((state) => [state.symbol, state.initial]));
  return evaluation((input) => initial.get(input) ?? 0);
}

/** The rate per ms at which the slow currents bring the voltage back to where it starts. */
export function slowStiffness(model: CellModel, { slow }: Currents): number {
  return -atRest(model)(derivative(VOLTAGE)(slow));
}

/** In ms: an upstroke is over by then. */
const UPSTROKE = 20;

/** The most that the fast and the slow currents each add to dV/dt, as a lone cell fires. */
export function inwardPeaks(model: CellModel, { fast, slow }: Currents): Float64Array {
  const ratesAt = compileFormula(systemOf(model)[0], [fast, slow]), cell = new SingleCell(model);
  const inputs = new Float64Array(model.states.length + 2);
  const [rates, peaks] = [new Float64Array(2), new Float64Array(2)];
  cell.watch = () => {
    inputs.set(cell.values);
    ratesAt(1, inputs, rates);
    rates.forEach((rate, k) => peaks[k] = Math.max(peaks[k], rate));
  };
  cell.advance(1, survey(model).pulse);
  cell.advance(UPSTROKE);
  return peaks;
}
