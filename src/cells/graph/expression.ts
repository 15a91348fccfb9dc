/**
 * Expressions as a graph in which equal parts are one object, so that `===` compares them and
 * common subexpressions are found for free. Truth values are the numbers 0 and 1.
 */

/** Every operation, as it acts on numbers. */
const OPERATIONS = {
  add: (a: number, b: number) => a + b,
  subtract: (a: number, b: number) => a - b,
  multiply: (a: number, b: number) => a * b,
  divide: (a: number, b: number) => a / b,
  negate: (a: number) => -a,
  power: Math.pow,
  less: (a: number, b: number) => Number(a < b),
  atMost: (a: number, b: number) => Number(a <= b),
  equal: (a: number, b: number) => Number(a === b),
  and: (a: number, b: number) => Number(a !== 0 && b !== 0),
  or: (a: number, b: number) => Number(a !== 0 || b !== 0),
  not: (a: number) => Number(a === 0),
  choose: (condition: number, a: number, b: number) => condition !== 0 ? a : b,
  exp: Math.exp,
  /** (eˣ − 1)/x. */
  exprel: (x: number) => x === 0 ? 1 : Math.expm1(x) / x,
  log: Math.log,
  sqrt: Math.sqrt,
  abs: Math.abs,
  floor: Math.floor,
  sin: Math.sin,
  cos: Math.cos,
  tan: Math.tan,
  asin: Math.asin,
  acos: Math.acos,
  atan: Math.atan,
  tanh: Math.tanh,
};

export type Operation = keyof typeof OPERATIONS;

export interface Expression {
  readonly op: Operation | "number" | "symbol";
  readonly args: readonly Expression[];
  /** Of a number. */
  readonly value: number;
  /** Of a symbol. */
  readonly name: string;
  readonly id: number;
  /** The length of the longest way down to a number or a symbol. */
  readonly depth: number;
}

/** For each kind of node, those that exist. Keys are numbers where they can be, for speed. */
const known = new Map<Expression["op"], Map<number | string, Expression>>();
let count = 0;

function intern(
  op: Expression["op"],
  key: number | string,
  args: readonly Expression[],
  value = NaN,
  name = "",
): Expression {
  let nodes = known.get(op);
  if (!nodes) known.set(op, nodes = new Map());
  let node = nodes.get(key);
  if (!node) {
    const depth = args.reduce((deepest, arg) => Math.max(deepest, arg.depth + 1), 0);
    nodes.set(key, node = { op, args, value, name, id: count++, depth });
  }
  return node;
}

/** Two ids fit one number exactly, as memory runs out long before there are 2²⁶ nodes. */
function keyOf(args: readonly Expression[]): number | string {
  if (args.length > 2) return args.map(({ id }) => id).join();
  return args.length === 1 ? args[0].id : args[0].id + 2 ** 26 * args[1].id;
}

export const number = (value: number): Expression => intern("number", value, [], value);
export const symbol = (name: string): Expression => intern("symbol", name, [], NaN, name);
export const isNumber = (node: Expression): boolean => node.op === "number";
export const ZERO = number(0), ONE = number(1);

function simplified(op: Operation, args: readonly Expression[]): Expression | undefined {
  const a = args[0], b = args[1], c = args[2];
  switch (op) {
    case "add":
      return a === ZERO ? b : b === ZERO ? a : undefined;
    case "subtract":
      return b === ZERO ? a : a === ZERO ? negate(b) : undefined;
    case "multiply":
      return a === ZERO || b === ONE ? a : b === ZERO || a === ONE ? b : undefined;
    case "divide":
      return a === ZERO || b === ONE ? a : undefined;
    case "negate":
      return a.op === "negate" ? a.args[0] : undefined;
    case "power":
      return b === ONE ? a : b === ZERO ? ONE : undefined;
    case "choose":
      return a === ZERO ? c : isNumber(a) || b === c ? b : undefined;
    default:
      return undefined;
  }
}

/** An operation on expressions, with constants folded and identities such as 1·x removed. */
export function apply(op: Operation, ...operands: (Expression | number)[]): Expression {
  const args = operands.map((operand) => typeof operand === "number" ? number(operand) : operand);
  if (args.every(isNumber)) return number(operate(op, args.map(({ value }) => value)));
  return simplified(op, args) ?? intern(op, keyOf(args), args);
}

/** An operation on numbers. */
export function operate(op: Operation, values: number[]): number {
  return (OPERATIONS[op] as (...values: number[]) => number)(...values);
}

type Operand = Expression | number;
export const add = (a: Operand, b: Operand): Expression => apply("add", a, b);
export const subtract = (a: Operand, b: Operand): Expression => apply("subtract", a, b);
export const multiply = (a: Operand, b: Operand): Expression => apply("multiply", a, b);
export const divide = (a: Operand, b: Operand): Expression => apply("divide", a, b);
export const negate = (a: Operand): Expression => apply("negate", a);
export const choose = (condition: Operand, a: Operand, b: Operand): Expression =>
  apply("choose", condition, a, b);

/** `[condition, value, condition, value, ..., otherwise]` as nested choices. */
export function piecewise(parts: readonly Expression[]): Expression {
  let result = parts.at(-1)!;
  for (let k = parts.length - 3; k >= 0; k -= 2) result = choose(parts[k], parts[k + 1], result);
  return result;
}

/** Added in pairs, which keeps a long sum shallow. */
export function sum(terms: readonly Expression[]): Expression {
  if (terms.length <= 1) return terms[0] ?? ZERO;
  const half = terms.length >> 1;
  return add(sum(terms.slice(0, half)), sum(terms.slice(half)));
}
