/** Expressions in Myokit's syntax. */
import { InputError, type Place } from "../../../input/error.ts";
import { suggest } from "../../../input/nearest.ts";
import { rateOf, shallow } from "../../definition.ts";
import {
  add,
  apply,
  divide,
  type Expression,
  multiply,
  negate,
  number,
  type Operation,
  piecewise,
  subtract,
} from "../../graph/expression.ts";

export interface MmtFunction {
  accepts(count: number): boolean;
  call(args: Expression[], place: Place): Expression;
}

/** What the names in an expression mean. */
export interface Scope {
  variable(name: string): Expression;
  functions: Map<string, MmtFunction>;
}

const unary = (call: (x: Expression) => Expression): MmtFunction => ({
  accepts: (count) => count === 1,
  call: ([x]) => call(x),
});
const log = (x: Expression | number): Expression => apply("log", x);
const floor = (x: Expression): Expression => apply("floor", x);
const PLAIN: Operation[] = [
  "sqrt",
  "exp",
  "abs",
  "floor",
  "sin",
  "cos",
  "tan",
  "asin",
  "acos",
  "atan",
];

export const BUILT_IN_FUNCTIONS: ReadonlyMap<string, MmtFunction> = new Map(Object.entries(
  {
    ...Object.fromEntries(PLAIN.map((name) => [name, unary((x) => apply(name, x))])),
    ceil: unary((x) => negate(floor(negate(x)))),
    log10: unary((x) => divide(log(x), log(10))),
    dot: unary((x) => rateOf(x.name)),
    log: {
      accepts: (count) => count === 1 || count === 2,
      call: ([x, base]) => base ? divide(log(x), log(base)) : log(x),
    },
    if: { accepts: (count) => count === 3, call: piecewise },
    piecewise: { accepts: (count) => count >= 3 && count % 2 === 1, call: piecewise },
  } satisfies Record<string, MmtFunction>,
));

type Binary = [precedence: number, build: (a: Expression, b: Expression) => Expression];
const COMPARISON = 2, PREFIX = 5;
/** All associate to the left, powers too, and `and` binds no tighter than `or`. */
const BINARY = new Map<string, Binary>([
  ["and", [1, (a, b) => apply("and", a, b)]],
  ["or", [1, (a, b) => apply("or", a, b)]],
  ["==", [COMPARISON, (a, b) => apply("equal", a, b)]],
  ["!=", [COMPARISON, (a, b) => apply("not", apply("equal", a, b))]],
  ["<", [COMPARISON, (a, b) => apply("less", a, b)]],
  [">", [COMPARISON, (a, b) => apply("less", b, a)]],
  ["<=", [COMPARISON, (a, b) => apply("atMost", a, b)]],
  [">=", [COMPARISON, (a, b) => apply("atMost", b, a)]],
  ["+", [3, add]],
  ["-", [3, subtract]],
  ["*", [4, multiply]],
  ["/", [4, divide]],
  ["//", [4, (a, b) => floor(divide(a, b))]],
  ["%", [4, (a, b) => subtract(a, multiply(b, floor(divide(a, b))))]],
  ["^", [6, (a, b) => apply("power", a, b)]],
]);

const TOKEN =
  /(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|[A-Za-z_]\w*(?:\.[A-Za-z_]\w*)*|\[[^\][]*\]|\/\/|[=!<>]=|\S/g;
const DEEPEST = 200;

export function parseFormula(text: string, scope: Scope, place: Place): Expression {
  const tokens = text.match(TOKEN) ?? [];
  let at = 0, depth = 0;
  const unexpected = (wanted: string): InputError => {
    const found = at < tokens.length ? `"${tokens[at]}"` : "its end";
    return new InputError(`expected ${wanted} in the expression, found ${found}.`, place);
  };
  const accept = (token: string): boolean => tokens[at] === token && ++at > 0;

  function call(name: string): Expression {
    const args: Expression[] = [];
    do args.push(expression(0)); while (accept(","));
    if (!accept(")")) throw unexpected('"," or ")"');
    const called = scope.functions.get(name);
    if (!called) {
      throw new InputError(
        `no function "${name}". ${suggest(name, scope.functions.keys())}`,
        place,
      );
    }
    if (!called.accepts(args.length) || (name === "dot" && args[0].op !== "symbol")) {
      throw new InputError(`${name}() cannot take these ${args.length} arguments.`, place);
    }
    return shallow(called.call(args, place), place);
  }

  function operand(): Expression {
    if (accept("-")) return negate(expression(PREFIX));
    if (accept("+")) return expression(PREFIX);
    if (accept("not")) return apply("not", expression(PREFIX));
    if (accept("(")) {
      const inner = expression(0);
      if (!accept(")")) throw unexpected('")"');
      return inner;
    }
    const token = tokens[at] ?? "";
    if (/^\.?\d/.test(token)) {
      // The unit of a number documents it and converts nothing.
      at += /^\[.*\]$/.test(tokens[at + 1] ?? "") ? 2 : 1;
      return number(Number(token));
    }
    if (!/^[A-Za-z_]/.test(token)) throw unexpected("a number or a name");
    at++;
    return accept("(") ? call(token) : scope.variable(token);
  }

  function expression(above: number): Expression {
    if (++depth > DEEPEST) throw new InputError("the expression is nested too deeply.", place);
    let left = operand();
    for (
      let next = BINARY.get(tokens[at]);
      next && next[0] > above;
      next = BINARY.get(tokens[at])
    ) {
      at++;
      left = shallow(next[1](left, expression(next[0])), place);
    }
    depth--;
    return left;
  }

  const result = expression(0);
  if (at < tokens.length) throw unexpected("an operator");
  return result;
}
