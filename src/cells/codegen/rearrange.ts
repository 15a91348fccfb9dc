/**
 * Rewrites a step so that it is cheap on vectors. Each product becomes a constant, one tabulated
 * factor for each voltage and at most one division; powers become products or exponentials.
 */
import {
  add,
  apply,
  choose,
  divide,
  type Expression,
  isNumber,
  multiply,
  number,
  ONE,
  subtract,
} from "../graph/expression.ts";
import { containing, countUses, mapArguments, memoised } from "../graph/walk.ts";
import { VOLTAGE } from "../model.ts";
import { GATE_STEP, MIDPOINT } from "../scheme.ts";

export const TABLE_ARGUMENTS = [VOLTAGE, MIDPOINT];

const isWhole = ({ value }: Expression): boolean =>
  Number.isInteger(value) && Math.abs(value) <= 16;

function isCostly({ op, args }: Expression): boolean {
  if (op === "divide") return !isNumber(args[1]);
  if (op === "power") return !isWhole(args[1]) || args[1].value < 0;
  return /^(exp|exprel|log|sqrt|a?sin|a?cos|a?tan|tanh)$/.test(op);
}

/** Tells whether an expression is made of `argument`, constants and the gates' step alone. */
function tabulable(argument: Expression): (node: Expression) => boolean {
  const foreign = containing((node) =>
    node.op === "symbol" && node !== argument && node !== GATE_STEP
  );
  return (node) => !foreign(node);
}

function wholePower(base: Expression, exponent: number): Expression {
  if (exponent <= 1) return exponent === 1 ? base : ONE;
  const root = wholePower(base, exponent >> 1), square = multiply(root, root);
  return exponent % 2 ? multiply(square, base) : square;
}

/** The operation in terms of those that have a vector form. Its arguments already are. */
function lower(node: Expression): Expression {
  const [a, b] = node.args;
  switch (node.op) {
    case "power":
      if (isWhole(b)) {
        return b.value < 0 ? divide(1, wholePower(a, -b.value)) : wholePower(a, b.value);
      }
      if (b.value === 0.5) return apply("sqrt", a);
      if (!(a.value > 0) && !(isNumber(b) && !Number.isInteger(b.value))) return node;
      return apply("exp", multiply(b, lower(apply("log", a))));
    case "log":
      if (a.op !== "divide" || !(a.args[0].value > 0)) return node;
      return subtract(apply("log", a.args[0]), apply("log", a.args[1]));
    case "tanh":
      return subtract(1, divide(2, add(1, apply("exp", multiply(2, a)))));
    case "exprel":
      return choose(
        apply("less", apply("abs", a), 1e-5),
        add(1, multiply(0.5, a)),
        divide(subtract(apply("exp", a), 1), a),
      );
    default:
      return node;
  }
}

interface Factor {
  node: Expression;
  divides: boolean;
}

function product(factors: Factor[]): Expression {
  const of = (divides: boolean): Expression =>
    factors.filter((factor) => factor.divides === divides)
      .reduce((all, { node }) => multiply(all, node), ONE);
  return divide(of(false), of(true));
}

export interface Rearranged {
  roots: Expression[];
  /** For each of `TABLE_ARGUMENTS`, the parts of `roots` to look up and not to compute. */
  columns: Expression[][];
}

export function rearrange(roots: Expression[]): Rearranged {
  const costly = containing(isCostly), uses = countUses(roots);
  const tables = TABLE_ARGUMENTS.map((argument) => ({
    holds: tabulable(argument),
    columns: new Set<Expression>(),
  }));
  const tableOf = (node: Expression) =>
    costly(node) ? tables.find(({ holds }) => holds(node)) : undefined;

  // A product that is used elsewhere stays whole, or it would be computed twice.
  const factorsOf = (node: Expression, divides: boolean, top = false): Factor[] => {
    const [a, b] = node.args;
    if (top || uses.get(node) === 1 || (isNumber(b ?? node) && node.op === "divide")) {
      if (node.op === "negate") return [{ node: number(-1), divides }, ...factorsOf(a, divides)];
      if (node.op === "multiply" || node.op === "divide") {
        return [...factorsOf(a, divides), ...factorsOf(b, divides !== (node.op === "divide"))];
      }
    }
    return [{ node, divides }];
  };

  const rewrite = memoised<Expression>((node, self) => {
    const table = tableOf(node);
    table?.columns.add(node);
    if (table) return node;
    if (node.op !== "multiply" && node.op !== "divide") return lower(mapArguments(node, self));
    let factors = factorsOf(node, false, true);
    const gather = (belongs: (node: Expression) => boolean): void => {
      const gathered = product(factors.filter(({ node }) => belongs(node)));
      factors = [{ node: gathered, divides: false }, ...factors.filter((f) => !belongs(f.node))];
    };
    gather(isNumber);
    for (const { holds } of tables) {
      if (costly(product(factors.filter(({ node }) => holds(node))))) gather(holds);
    }
    return product(factors.map(({ node, divides }) => ({ node: self(node), divides })));
  });
  return { roots: roots.map((root) => rewrite(root)), columns: tables.map((t) => [...t.columns]) };
}
