/** Which constant is the membrane's capacitance. No equation needs it, so it may stay unknown. */
import { InputError } from "../../input/error.ts";
import { conversion } from "../../scenario/units.ts";
import { type ModelDefinition, rateOf, type Variable } from "../definition.ts";
import type { Expansion } from "../expansion.ts";
import { isNumber, symbol } from "../graph/expression.ts";
import { symbolsIn } from "../graph/walk.ts";
import { type Choice, narrow, ownName, stated } from "./choice.ts";

/** Of a whole cell, or of its membrane per area. */
export interface Capacitance {
  value: number;
  unit: "uF" | "uF/mm2";
}

const NAME = /^c_?(m|mem)?$|capacitance/i;

const unitOf = ({ unit }: Variable): Capacitance["unit"] | undefined =>
  (["uF", "uF/mm2"] as const).find((candidate) => conversion(unit, candidate) !== undefined);

function search({ variables }: ModelDefinition, voltage: Variable, plain: Expansion): Variable[] {
  for (const { name, initial } of variables.values()) if (initial) plain.of(rateOf(name));
  const inVoltageEquation = symbolsIn(voltage.formula!).map(({ name }) => name);
  const named = (variable: Variable): boolean => NAME.test(ownName(variable));
  const candidates = [...variables.values()].filter((variable) => {
    const { name, unit } = variable, value = plain.reached.get(name);
    if (!value || !isNumber(value)) return false;
    return unit ? unitOf(variable) : named(variable) && inVoltageEquation.includes(name);
  });
  return narrow(candidates, [({ name }) => inVoltageEquation.includes(name), named]);
}

/** A variable without a unit has a name but no amount. */
export function findCapacitance(
  definition: ModelDefinition,
  hint: string | undefined,
  voltage: Variable,
  plain: Expansion,
): [Choice?, Capacitance?] {
  let choice = stated(definition, "capacitance", hint);
  if (!choice) {
    const found = search(definition, voltage, plain);
    if (found.length !== 1) return [];
    choice = { name: found[0].name, by: "analysis" };
  }
  const variable = definition.variables.get(choice.name)!, unit = unitOf(variable);
  const { value } = plain.of(symbol(choice.name));
  if (choice.by === "option" && !(value > 0 && (unit || !variable.unit))) {
    const problem = "should be a positive constant, in farads or farads per area.";
    throw new InputError(`the capacitance ${choice.name} ${problem}`, variable.place);
  }
  if (!unit || !(value > 0)) return [choice];
  return [choice, { value: value * conversion(variable.unit, unit)!, unit }];
}
