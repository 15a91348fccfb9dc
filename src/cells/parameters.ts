/** Changes to a model's constants, initial values and currents. */
import { InputError } from "../input/error.ts";
import { suggest } from "../input/nearest.ts";
import { inUnit } from "../scenario/quantities.ts";
import { conversion, DIMENSIONLESS } from "../scenario/units.ts";
import type { ModelDefinition, Variable } from "./definition.ts";
import { type Expression, multiply, number, ONE, symbol, ZERO } from "./graph/expression.ts";
import { inOrder } from "./graph/walk.ts";

/** A number, a quantity with its unit, or an object that stands for a value for each cell. */
export type Amount = number | string | object;

export interface Change {
  kind: "parameters" | "factors";
  /** `component.name`, or the last part where that is unique. */
  name: string;
  amount: Amount;
  /** Where it stands in the user's input. */
  key: PropertyKey[];
}

export function findVariable(
  { variables }: ModelDefinition,
  { name, key }: Pick<Change, "name" | "key">,
): Variable {
  const short = (full: string): string => full.slice(full.lastIndexOf(".") + 1);
  const all = [...variables.keys()];
  const found = variables.has(name) ? [name] : all.filter((full) => short(full) === name);
  if (found.length === 1) return variables.get(found[0])!;
  if (found.length > 1) throw new InputError(`could be ${found.join(" or ")}. Say which.`, { key });
  const offer = suggest(name, name.includes(".") ? all : new Set(all.map(short)));
  throw new InputError(`is not in the cell model. ${offer}`, { key });
}

/** Whether a formula stays the same through a run. */
function isConstant({ variables, roles }: ModelDefinition, formula: Expression): boolean {
  const pending = [formula], seen = new Set<string>();
  for (const node of pending) {
    for (const { op, name } of inOrder([node])) {
      if (op !== "symbol" || seen.has(name)) continue;
      seen.add(name);
      const variable = variables.get(name);
      if (!variable?.formula || variable.initial || name === roles.time) return false;
      pending.push(variable.formula);
    }
  }
  return true;
}

function valueOf({ name, unit }: Variable, amount: number | string, { kind, key }: Change): number {
  const hasUnit = kind === "parameters" && unit && conversion(unit, DIMENSIONLESS) === undefined;
  if (typeof amount === "number") {
    if (!hasUnit) return amount;
    throw new InputError(`needs its unit, as ${name} has one in the model. Or give a factor.`, {
      key,
    });
  }
  const value = kind === "factors" || !unit
    ? `should be a plain number${unit ? "" : `, as the model states no unit for ${name}`}.`
    : inUnit(amount, unit);
  if (typeof value === "string") throw new InputError(value, { key });
  return value;
}

/**
 * Makes a change in `definition`. What differs from cell to cell becomes a state that never moves,
 * or is one already. It starts unchanged, and its name is returned.
 */
export function applyChange(definition: ModelDefinition, change: Change): string {
  const { variables, roles } = definition, { kind, amount, key } = change;
  const variable = findVariable(definition, change), { name, formula, initial, place } = variable;
  const varies = typeof amount === "object",
    unchanged = kind === "factors" ? ONE : initial ?? formula ?? ZERO;
  const value = varies ? unchanged : number(valueOf(variable, amount, change));
  const refuse = (problem: string): InputError => new InputError(problem, { key });
  if (name === roles.time || name === roles.stimulus) throw refuse("is set by the run itself.");
  if (varies && name === roles.voltage) throw refuse("cannot differ from node to node.");
  if (kind === "factors") {
    if (initial || !formula) throw refuse("is a state or an input. Set it under parameters.");
    const own = `${name} factor`;
    if (varies) variables.set(own, { name: own, formula: ZERO, initial: value, place });
    variables.set(name, { ...variable, formula: multiply(varies ? symbol(own) : value, formula) });
    return own;
  }
  if (!initial && formula && !isConstant(definition, formula)) {
    throw refuse("is computed as the cell runs, so it cannot be set. Give it a factor instead.");
  }
  const changed = initial
    ? { initial: value }
    : varies
    ? { formula: ZERO, initial: value }
    : { formula: value };
  variables.set(name, { ...variable, ...changed });
  return name;
}
