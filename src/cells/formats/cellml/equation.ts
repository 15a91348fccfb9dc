import { InputError, type Place } from "../../../input/error.ts";
import { descendants, type XmlElement } from "../../../input/xml.ts";
import { shallow } from "../../definition.ts";
import { linearIn } from "../../graph/calculus.ts";
import { divide, type Expression, subtract, symbol, ZERO } from "../../graph/expression.ts";
import { asDerivative, type MathScope, readMath } from "./mathml.ts";

/** An equation for the variable `target`, or for its derivative `by` another. */
export interface Equation {
  target: XmlElement;
  by?: XmlElement;
  place: Place;
  solve(scope: MathScope): Expression;
}

const UNKNOWN = symbol("@unknown");

/** Understands `x = …`, `… = x` and `… = dx/dt`, and a left side such as `C dx/dt + …`. */
export function readEquation(item: XmlElement): Equation {
  const { children, place } = item.name === "semantics" ? item.children[0] ?? item : item;
  const [operator, left, right] = children;
  const unsolved = (): InputError =>
    new InputError("an equation needs one variable or derivative on its left.", place);
  if (operator?.name !== "eq" || children.length !== 3) throw unsolved();
  const explicit = (side: XmlElement, other: XmlElement): Equation | undefined => {
    const { of: target = side, by } = asDerivative(side) ?? {};
    if (target.name !== "ci") return undefined;
    return { target, by, place, solve: (scope) => readMath(other, scope) };
  };

  const derivatives = descendants(left).flatMap((part) => asDerivative(part) ?? []);
  if (asDerivative(left) || derivatives.length !== 1) {
    const equation = explicit(left, right) ?? explicit(right, left);
    if (equation) return equation;
    throw unsolved();
  }
  const solve = (scope: MathScope): Expression => {
    const written = readMath(left, { ...scope, derivative: () => UNKNOWN });
    const line = linearIn(UNKNOWN, shallow(written, place));
    if (!line || line.slope === ZERO) throw unsolved();
    return divide(subtract(readMath(right, scope), line.constant), line.slope);
  };
  return { target: derivatives[0].of, by: derivatives[0].by, place, solve };
}
