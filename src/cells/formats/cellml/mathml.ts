/** The content MathML that CellML allows. */
import { InputError, type Place } from "../../../input/error.ts";
import { childrenNamed, type XmlElement } from "../../../input/xml.ts";
import {
  add,
  apply,
  choose,
  divide,
  type Expression,
  multiply,
  negate,
  number,
  type Operation,
  piecewise,
  subtract,
} from "../../graph/expression.ts";

/** What the names in an expression mean. */
export interface MathScope {
  variable(ci: XmlElement): Expression;
  derivative(of: XmlElement, by: XmlElement): Expression;
}

type Unary = (x: Expression) => Expression;
type Binary = (a: Expression, b: Expression) => Expression;

const of = (op: Operation): Unary => (x) => apply(op, x);
const [exp, log, sqrt, floor, not] = (["exp", "log", "sqrt", "floor", "not"] as const).map(of);

const CIRCULAR: Record<string, Unary> = {
  sin: of("sin"),
  cos: of("cos"),
  tan: of("tan"),
  sinh: (x) => divide(subtract(exp(x), exp(negate(x))), 2),
  cosh: (x) => divide(add(exp(x), exp(negate(x))), 2),
  tanh: of("tanh"),
  arcsin: of("asin"),
  arccos: of("acos"),
  arctan: of("atan"),
  arcsinh: (x) => log(add(x, sqrt(add(multiply(x, x), 1)))),
  arccosh: (x) => log(add(x, sqrt(subtract(multiply(x, x), 1)))),
  arctanh: (x) => divide(log(divide(add(1, x), subtract(1, x))), 2),
};
const RECIPROCALS = {
  csc: "sin",
  sec: "cos",
  cot: "tan",
  csch: "sinh",
  sech: "cosh",
  coth: "tanh",
};

const UNARY = new Map<string, Unary>([
  ...Object.entries({ ...CIRCULAR, exp, ln: log, floor, not, abs: of("abs"), minus: negate }),
  ["ceiling", (x) => negate(floor(negate(x)))],
  ...Object.entries(RECIPROCALS).flatMap(([name, base]): [string, Unary][] => [
    [name, (x) => divide(1, CIRCULAR[base](x))],
    [`arc${name}`, (x) => CIRCULAR[`arc${base}`](divide(1, x))],
  ]),
]);

/** The quotient, rounded towards zero. */
const quotient: Binary = (a, b) => {
  const ratio = divide(a, b);
  return choose(apply("less", ratio, 0), negate(floor(negate(ratio))), floor(ratio));
};

const BINARY = new Map<string, Binary>(Object.entries(
  {
    minus: subtract,
    divide,
    quotient,
    power: (a, b) => apply("power", a, b),
    rem: (a, b) => subtract(a, multiply(b, quotient(a, b))),
    implies: (a, b) => apply("or", not(a), b),
    neq: (a, b) => not(apply("equal", a, b)),
  } satisfies Record<string, Binary>,
));

/** Applied from the left over any number of arguments. */
const FOLDED = new Map<string, Binary>(Object.entries(
  {
    plus: add,
    times: multiply,
    and: (a, b) => apply("and", a, b),
    or: (a, b) => apply("or", a, b),
    xor: (a, b) => not(apply("equal", not(a), not(b))),
    min: (a, b) => choose(apply("less", b, a), b, a),
    max: (a, b) => choose(apply("less", a, b), b, a),
  } satisfies Record<string, Binary>,
));

/** Must hold between each argument and the next. */
const RELATIONS = new Map<string, Binary>(Object.entries(
  {
    eq: (a, b) => apply("equal", a, b),
    lt: (a, b) => apply("less", a, b),
    gt: (a, b) => apply("less", b, a),
    leq: (a, b) => apply("atMost", a, b),
    geq: (a, b) => apply("atMost", b, a),
  } satisfies Record<string, Binary>,
));

const CONSTANTS = new Map(Object.entries(
  { pi: Math.PI, exponentiale: Math.E, true: 1, false: 0, infinity: Infinity, notanumber: NaN },
));

function readNumber({ texts, attributes, place }: XmlElement): number {
  const [first, second] = texts.map((text) => text.trim());
  const value = attributes.get("type") === "rational"
    ? Number(first) / Number(second)
    : Number(second === undefined ? first : `${first}e${second}`);
  if (first && !Number.isNaN(value) && (attributes.get("base") ?? "10") === "10") return value;
  throw new InputError(`"${texts.join(" ").trim()}" is not a decimal number.`, place);
}

function factorial({ value }: Expression, place: Place): Expression {
  if (!Number.isInteger(value) || value < 0 || value > 170) {
    throw new InputError("<factorial> needs a whole number from 0 to 170.", place);
  }
  return number(Array.from({ length: value }, (_, k) => k + 1).reduce((a, b) => a * b, 1));
}

/** The two names in a first derivative, if `element` is one. */
export function asDerivative(element: XmlElement): { of: XmlElement; by: XmlElement } | undefined {
  if (element.name !== "apply" || element.children[0]?.name !== "diff") return undefined;
  const [bound] = childrenNamed(element, "bvar"), [of] = childrenNamed(element, "ci");
  const [by] = bound ? childrenNamed(bound, "ci") : [];
  const [degree] = [element, bound ?? element].flatMap((parent) => childrenNamed(parent, "degree"));
  if (of && by && (!degree || Number(degree.children[0]?.texts[0]) === 1)) return { of, by };
  throw new InputError("only first derivatives of a variable can be solved.", element.place);
}

export function readMath(element: XmlElement, scope: MathScope): Expression {
  const { name, children, place } = element;
  const read = (child: XmlElement | undefined): Expression => {
    if (child) return readMath(child, scope);
    throw new InputError(`<${name}> is incomplete.`, place);
  };
  if (
    name === "apply" && children.length === 1 && /^(ci|cn|apply|piecewise)$/.test(children[0].name)
  ) {
    // Some editors wrap an expression in an <apply> that applies nothing.
    return read(children[0]);
  }
  if (name === "ci") return scope.variable(element);
  if (name === "cn") return number(readNumber(element));
  if (name === "semantics") return read(children[0]);
  if (CONSTANTS.has(name)) return number(CONSTANTS.get(name)!);
  if (name === "piecewise") {
    const [otherwise] = childrenNamed(element, "otherwise");
    return piecewise([
      ...childrenNamed(element, "piece").flatMap(({ children: [a, b] }) => [read(b), read(a)]),
      otherwise ? read(otherwise.children[0]) : number(NaN),
    ]);
  }
  if (name !== "apply" || !children[0]) throw new InputError(`<${name}> is no expression.`, place);

  const derivative = asDerivative(element);
  if (derivative) return scope.derivative(derivative.of, derivative.by);
  const [{ name: operator }, ...operands] = children;
  const qualifier = operands.find(({ name }) => name === "degree" || name === "logbase");
  const args = operands.filter((operand) => operand !== qualifier).map(read), [a, b] = args;
  if (args.length === 1 && (operator === "root" || operator === "log")) {
    const given = qualifier && read(qualifier.children[0]);
    if (operator === "log") return divide(log(a), log(given ?? number(10)));
    return given && given.value !== 2 ? apply("power", a, divide(1, given)) : sqrt(a);
  }
  if (operator === "factorial" && args.length === 1) return factorial(a, place);
  if (args.length === 1 && UNARY.has(operator)) return UNARY.get(operator)!(a);
  if (args.length === 2 && BINARY.has(operator)) return BINARY.get(operator)!(a, b);
  if (args.length >= 1 && FOLDED.has(operator)) return args.reduce(FOLDED.get(operator)!);
  if (args.length >= 2 && RELATIONS.has(operator)) {
    const holds = args.slice(1).map((next, i) => RELATIONS.get(operator)!(args[i], next));
    return holds.reduce(FOLDED.get("and")!);
  }
  throw new InputError(`<${operator}> with ${args.length} arguments is not supported.`, place);
}
