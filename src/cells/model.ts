/** The cell seam: any model as one system of equations in ms, mV and µA/µF. */
import { InputError } from "../input/error.ts";
import { conversion } from "../scenario/units.ts";
import type { ModelDefinition, Variable } from "./definition.ts";
import { linearIn } from "./graph/calculus.ts";
import {
  add,
  divide,
  type Expression,
  isNumber,
  multiply,
  symbol,
  ZERO,
} from "./graph/expression.ts";
import { functionOf, substitution } from "./graph/walk.ts";
import type { Hints } from "./hints.ts";

/** Inputs have names that no variable of a model can have. */
export const TIME = symbol("@time");
export const VOLTAGE = symbol("@voltage");
/** In µA/µF, which is mV/ms. Positive depolarises. */
export const STIMULUS = symbol("@stimulus");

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
  /** The annotated capacitance, of a whole cell or of its membrane per area. */
  capacitance?: { value: number; unit: "uF" | "uF/mm2" };
}

/** Writes expressions out in terms of the variables that `inputs` replaces, and nothing else. */
function expansion(
  { variables }: ModelDefinition,
  inputs: Map<string, Expression>,
): (node: Expression) => Expression {
  const open: string[] = [];
  const expand = substitution((node) => {
    if (node.op !== "symbol") return undefined;
    if (inputs.has(node.name)) return inputs.get(node.name);
    const isRate = node.name.endsWith("'");
    const { name, formula, initial, place } = variables.get(node.name.replace(/'$/, ""))!;
    if (!formula) throw new InputError(`${name} is used, but has no value or equation.`, place);
    if (isRate && !initial) throw new InputError(`${name} is no state, so it has no rate.`, place);
    if (open.includes(name)) {
      const circle = [...open.slice(open.indexOf(name)), name].join(" → ");
      throw new InputError(`${name} is defined in terms of itself: ${circle}.`, place);
    }
    open.push(name);
    const expanded = expand(formula);
    open.pop();
    return expanded;
  });
  return expand;
}

/** How many `unit` make one of the variable's own. One that states no unit is taken as it is. */
function scaleOf({ name, unit: own, place }: Variable, unit: string, what: string): number {
  const scale = own ? conversion(own, unit) : 1;
  if (scale === undefined) throw new InputError(`${name} should have the unit of ${what}.`, place);
  return scale;
}

function findVoltage({ variables, roles, file }: ModelDefinition): Variable {
  const voltage = variables.get(roles.voltage ?? "");
  if (voltage?.initial) return voltage;
  if (voltage) throw new InputError(`the voltage ${voltage.name} is no state.`, voltage.place);
  throw new InputError(
    "no variable is marked as the membrane voltage. Annotate it as membrane_voltage in CellML, " +
      "or label it membrane_potential in a .mmt file.",
    { file },
  );
}

/** Brings a definition into the one form that every kernel is generated from. */
export function buildModel(definition: ModelDefinition, hints: Hints = {}): CellModel {
  const { millivolts: mapping, ...named } = hints;
  const { name, file, variables } = definition, roles = { ...definition.roles, ...named };
  const voltage = findVoltage({ ...definition, roles }), offset = mapping?.offset ?? 0;
  const others = [...variables.values()].filter((v) => v.initial && v !== voltage);
  const millivolts = mapping?.scale ?? scaleOf(voltage, "mV", "a voltage");
  const time = variables.get(roles.time ?? "");
  const milliseconds = time ? scaleOf(time, "ms", "a time") : 1;

  const inputs = new Map(others.map(({ name }) => [name, symbol(name)]));
  inputs.set(voltage.name, divide(add(VOLTAGE, -offset), millivolts));
  if (time) inputs.set(time.name, divide(TIME, milliseconds));
  const asWritten = expansion(definition, new Map(inputs));
  const voltageRate = (expand: typeof asWritten): Expression =>
    multiply(millivolts / milliseconds, expand(voltage.formula!));

  // The stimulus enters through the model's own variable, so that the ions it carries are counted.
  // Its effect on dV/dt gives its scale and sign, whatever units and capacitance lie between.
  let pacing = ZERO;
  const stimulus = variables.get(roles.stimulus ?? "");
  if (stimulus) {
    const probed = expansion(definition, new Map(inputs).set(stimulus.name, STIMULUS));
    const effect = linearIn(STIMULUS, voltageRate(probed))?.slope;
    if (!effect || !isNumber(effect) || effect === ZERO) {
      const problem = `the stimulus ${stimulus.name} should add a constant multiple of itself`;
      throw new InputError(`${problem} to the rate of ${voltage.name}.`, stimulus.place);
    }
    inputs.set(stimulus.name, divide(STIMULUS, effect));
    if (stimulus.formula) pacing = multiply(effect, asWritten(symbol(stimulus.name)));
    if (!functionOf(TIME)(pacing)) {
      throw new InputError(`the stimulus ${stimulus.name} depends on a state.`, stimulus.place);
    }
  }
  const expand = expansion(definition, inputs);

  const initialOf = ({ name, initial, place }: Variable): number => {
    const { value } = expand(initial!);
    if (Number.isFinite(value)) return value;
    throw new InputError(`the initial value of ${name} should be a finite constant.`, place);
  };
  const states: State[] = [
    {
      name: voltage.name,
      symbol: VOLTAGE,
      initial: offset + millivolts * initialOf(voltage),
      rate: stimulus ? voltageRate(expand) : add(voltageRate(expand), STIMULUS),
    },
    ...others.map((state) => ({
      name: state.name,
      symbol: symbol(state.name),
      initial: initialOf(state),
      rate: divide(expand(state.formula!), milliseconds),
    })),
  ];

  const marked = variables.get(roles.capacitance ?? "");
  const unit = (["uF", "uF/mm2"] as const).find((unit) => conversion(marked?.unit, unit));
  const value = unit ? expand(symbol(marked!.name)).value * conversion(marked!.unit, unit)! : NaN;
  return { name, file, states, pacing, capacitance: unit && value ? { value, unit } : undefined };
}
