/** Expressions as C statements. */
import type { Expression, Operation } from "../graph/expression.ts";
import { countUses, inOrder } from "../graph/walk.ts";

/** How one kind of C number is declared, and what is not written with an arithmetic operator. */
export interface Dialect {
  type: string;
  /** Makes a literal into a value of the type. */
  widen(literal: string): string;
  call(op: Operation, args: string[]): string;
}

/** A value that the statements read from the surrounding code. */
export interface Input {
  /** Any text; it is reduced to a C identifier. */
  name: string;
  code: string;
}

export interface Output {
  value: Expression;
  store(code: string): string;
}

const TRUTHS: Partial<Record<Operation, (...args: string[]) => string>> = {
  less: (a, b) => `${a} < ${b}`,
  atMost: (a, b) => `${a} <= ${b}`,
  equal: (a, b) => `${a} == ${b}`,
  and: (a, b) => `${a} != 0 && ${b} != 0`,
  or: (a, b) => `${a} != 0 || ${b} != 0`,
  not: (a) => `${a} == 0`,
};

const SCALAR_FORMS: typeof TRUTHS = {
  choose: (condition, a, b) => `(${condition} != 0 ? ${a} : ${b})`,
  power: (a, b) => `pow(${a}, ${b})`,
  abs: (a) => `fabs(${a})`,
  exprel: (a) => `(${a} == 0 ? 1 : expm1(${a}) / (${a}))`,
};

/** Plain numbers of one type, and the C library. */
export function scalarOf(type: string): Dialect {
  const call: Dialect["call"] = (op, args) => {
    if (TRUTHS[op]) return `(${type})(${TRUTHS[op](...args)})`;
    return SCALAR_FORMS[op]?.(...args) ?? `${op}(${args.join(", ")})`;
  };
  return { type, widen: (literal) => literal, call };
}

export const SCALAR: Dialect = scalarOf("double");

const OPERATORS: Partial<Record<Operation, [sign: string, binding: number]>> = {
  add: ["+", 1],
  subtract: ["-", 1],
  multiply: ["*", 2],
  divide: ["/", 2],
};
const TIGHTEST = 3, LONGEST_INLINE = 45;

interface Text {
  code: string;
  binding: number;
}

function literal(value: number): string {
  if (Number.isNaN(value)) return "(double)NAN";
  if (!Number.isFinite(value)) return value > 0 ? "HUGE_VAL" : "-HUGE_VAL";
  return /[.e]/.test(`${value}`) ? `${value}` : `${value}.0`;
}

/**
 * Statements that store every output. An input is read once, before anything that depends on it
 * is stored, so an output may overwrite an input of its own.
 */
export function statements(
  dialect: Dialect,
  inputs: Map<Expression, Input>,
  outputs: Output[],
): string[] {
  const stores = Map.groupBy(outputs, ({ value }) => value);
  const roots = outputs.map(({ value }) => value);
  const isInput = (node: Expression): boolean => inputs.has(node);
  const uses = countUses(roots, isInput), texts = new Map<Expression, Text>(), lines: string[] = [];
  const bound = (node: Expression, least: number): string => {
    const { code, binding } = texts.get(node)!;
    return binding >= least ? code : `(${code})`;
  };
  const typed = (node: Expression): string =>
    node.op === "number" ? dialect.widen(bound(node, 0)) : bound(node, 0);
  // The number that ends each name keeps it apart from the others, and from C's own words.
  const declare = (name: string, code: string): Text => {
    const stem = name.replace(/[^A-Za-z0-9]+/g, "_").replace(/^[^A-Za-z]+/, "").slice(0, 40);
    const identifier = `${stem.toLowerCase() || "x"}_${lines.length}`;
    lines.push(`const ${dialect.type} ${identifier} = ${code};`);
    return { code: identifier, binding: TIGHTEST };
  };
  const write = ({ op, args, value, name }: Expression): Text => {
    if (op === "symbol") throw new Error(`No input is given for the symbol ${name}.`);
    if (op === "number") return { code: literal(value), binding: value < 0 ? 2 : TIGHTEST };
    if (op === "negate") return { code: `-${bound(args[0], TIGHTEST)}`, binding: 2 };
    if (!OPERATORS[op]) return { code: dialect.call(op, args.map(typed)), binding: TIGHTEST };
    const [sign, binding] = OPERATORS[op];
    return { code: `${bound(args[0], binding)} ${sign} ${bound(args[1], binding + 1)}`, binding };
  };

  for (const node of inOrder(roots, isInput)) {
    const input = inputs.get(node);
    let text = input ? declare(input.name, input.code) : write(node);
    const worthAName = uses.get(node)! > 1 || text.code.length > LONGEST_INLINE;
    if (!input && node.op !== "number" && worthAName) text = declare("t", text.code);
    texts.set(node, text);
    stores.get(node)?.forEach(({ store }) => lines.push(store(typed(node))));
  }
  return lines;
}

/** `lines` between braces, after `head`. */
export function braced(head: string, lines: string[]): string[] {
  return [`${head} {`, ...lines.map((line) => `  ${line}`), "}"];
}
