/** A cell model as its file states it, whatever the format: named variables in their own units. */
import { InputError, type Place } from "../input/error.ts";
import type { Unit } from "../scenario/units.ts";
import { type Expression, symbol } from "./graph/expression.ts";

/** What a label or an annotation says that a variable is. */
export type Role = "time" | "voltage" | "stimulus" | "capacitance";

export interface Variable {
  /** Unique in the model: `component.name`. Expressions refer to it by `symbol(name)`. */
  name: string;
  unit?: Unit;
  /** Its value, or for a state its rate of change. */
  formula?: Expression;
  /** States only. It may refer to constants. */
  initial?: Expression;
  place: Place;
}

export interface ModelDefinition {
  name: string;
  file: string;
  variables: Map<string, Variable>;
  roles: Partial<Record<Role, string>>;
  /** Other names that the file has for its variables, such as those of connected ones. */
  aliases?: Map<string, string>;
}

/** Walks over expressions recurse, and this many levels fit the stack. Real models have 100. */
export const DEEPEST = 400;

/** The expression itself, unless it is too deep to work on. */
export function shallow(expression: Expression, place: Place): Expression {
  if (expression.depth <= DEEPEST) return expression;
  throw new InputError("the expression is nested too deeply.", place);
}

/** How an expression refers to the rate of change of a state. */
export function rateOf(state: string): Expression {
  return symbol(`${state}'`);
}
