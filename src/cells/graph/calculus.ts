import {
  add,
  apply,
  choose,
  divide,
  type Expression,
  multiply,
  negate,
  ONE,
  subtract,
  ZERO,
} from "./expression.ts";
import { containing, memoised } from "./walk.ts";

/** Differentiates with respect to `variable`. Steps count as flat. */
export function derivative(variable: Expression): (node: Expression) => Expression {
  return memoised((node, d) => {
    if (node === variable) return ONE;
    if (node.args.every((arg) => d(arg) === ZERO)) return ZERO;
    const [a, b, c] = node.args;
    switch (node.op) {
      case "add":
      case "subtract":
        return apply(node.op, d(a), d(b));
      case "negate":
        return negate(d(a));
      case "multiply":
        return add(multiply(d(a), b), multiply(a, d(b)));
      case "divide":
        return divide(subtract(d(a), multiply(node, d(b))), b);
      case "power":
        return add(
          multiply(multiply(b, apply("power", a, subtract(b, 1))), d(a)),
          d(b) === ZERO ? ZERO : multiply(multiply(node, apply("log", a)), d(b)),
        );
      case "choose":
        return choose(a, d(b), d(c));
      case "exp":
        return multiply(node, d(a));
      case "exprel": {
        const slope = divide(subtract(apply("exp", a), node), a);
        return multiply(choose(apply("less", apply("abs", a), 1e-8), 0.5, slope), d(a));
      }
      case "log":
        return divide(d(a), a);
      case "sqrt":
        return divide(d(a), multiply(2, node));
      case "abs":
        return choose(apply("less", a, 0), negate(d(a)), d(a));
      case "sin":
        return multiply(apply("cos", a), d(a));
      case "cos":
        return negate(multiply(apply("sin", a), d(a)));
      case "tan":
        return multiply(add(1, multiply(node, node)), d(a));
      case "tanh":
        return multiply(subtract(1, multiply(node, node)), d(a));
      case "asin":
      case "acos":
        return divide(
          node.op === "asin" ? d(a) : negate(d(a)),
          apply("sqrt", subtract(1, multiply(a, a))),
        );
      case "atan":
        return divide(d(a), add(1, multiply(a, a)));
      default:
        return ZERO;
    }
  });
}

/** An expression as `constant + slope · x`, with neither part depending on x. */
export interface Linear {
  constant: Expression;
  slope: Expression;
}

/** Splits an expression that is linear in `variable`; undefined for one that is not. */
export function linearIn(variable: Expression, expression: Expression): Linear | undefined {
  const varies = containing((node) => node === variable);
  return memoised<Linear | undefined>((node, split) => {
    if (node === variable) return { constant: ZERO, slope: ONE };
    if (!varies(node)) return { constant: node, slope: ZERO };
    const parts = node.args.map((arg) => split(arg));
    if (parts.includes(undefined)) return undefined;
    const [a, b] = node.args, [x, y, z] = parts as Linear[];
    const each = (part: (of: keyof Linear) => Expression): Linear => ({
      constant: part("constant"),
      slope: part("slope"),
    });
    switch (node.op) {
      case "add":
        return each((of) => add(x[of], y[of]));
      case "subtract":
        return each((of) => subtract(x[of], y[of]));
      case "negate":
        return each((of) => negate(x[of]));
      case "multiply":
        if (varies(a) && varies(b)) return undefined;
        return each((of) => varies(a) ? multiply(x[of], b) : multiply(a, y[of]));
      case "divide":
        return varies(b) ? undefined : each((of) => divide(x[of], b));
      case "choose":
        return varies(a) ? undefined : each((of) => choose(a, y[of], z[of]));
      default:
        return undefined;
    }
  })(expression);
}
