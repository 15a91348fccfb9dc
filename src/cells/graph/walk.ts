/** Ways through an expression graph that visit each node once. */
import { apply, type Expression, operate, type Operation } from "./expression.ts";

/** A function of expressions that remembers its answers. `compute` may call it in turn. */
export function memoised<Result>(
  compute: (node: Expression, self: (node: Expression) => Result) => Result,
): (node: Expression) => Result {
  const answers = new Map<Expression, Result>();
  const self = (node: Expression): Result => {
    let answer = answers.get(node);
    if (answer === undefined && !answers.has(node)) answers.set(node, answer = compute(node, self));
    return answer!;
  };
  return self;
}

/** The same operation on changed arguments. */
export function mapArguments(
  node: Expression,
  change: (arg: Expression) => Expression,
): Expression {
  const args = node.args.map((arg) => change(arg));
  return args.every((arg, k) => arg === node.args[k]) ? node : apply(node.op as Operation, ...args);
}

/** Replaces the nodes for which `replacement` has something. */
export function substitution(
  replacement: (node: Expression) => Expression | undefined,
): (node: Expression) => Expression {
  return memoised((node, self) => replacement(node) ?? mapArguments(node, self));
}

/** The nodes under `roots`, each after its arguments. It does not look inside those that `stop`. */
export function inOrder(
  roots: readonly Expression[],
  stop: (node: Expression) => boolean = () => false,
): Expression[] {
  const seen = new Set<Expression>();
  const visit = (node: Expression): void => {
    if (seen.has(node)) return;
    if (!stop(node)) node.args.forEach(visit);
    seen.add(node);
  };
  roots.forEach(visit);
  return [...seen];
}

/** How many times each node under `roots` is used. */
export function countUses(
  roots: readonly Expression[],
  stop: (node: Expression) => boolean = () => false,
): Map<Expression, number> {
  const uses = new Map<Expression, number>();
  const inner = inOrder(roots, stop).flatMap((node) => stop(node) ? [] : node.args);
  for (const node of [...roots, ...inner]) uses.set(node, (uses.get(node) ?? 0) + 1);
  return uses;
}

/** Tells whether an expression has a part that `matches`. */
export function containing(matches: (node: Expression) => boolean): (node: Expression) => boolean {
  return memoised((node, self) => matches(node) || node.args.some((arg) => self(arg)));
}

/** Tells whether an expression depends on no symbol but through `variable`. */
export function functionOf(variable: Expression): (node: Expression) => boolean {
  return memoised((node, self) =>
    node === variable || (node.op !== "symbol" && node.args.every((arg) => self(arg)))
  );
}

/** The symbols in an expression. */
export function symbolsIn(root: Expression): Expression[] {
  return inOrder([root]).filter(({ op }) => op === "symbol");
}

/** Evaluates expressions where their symbols have the given values. */
export function evaluation(valueOf: (symbol: Expression) => number): (node: Expression) => number {
  return memoised((node, self) => {
    if (node.op === "number") return node.value;
    if (node.op === "symbol") return valueOf(node);
    return operate(node.op, node.args.map((arg) => self(arg)));
  });
}
