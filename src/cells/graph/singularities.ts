/**
 * Removes the 0/0 from quotients such as x/(eˣ − 1) and the Goldman-Hodgkin-Katz flux. Where a
 * product has eʷ − 1 on one side of its line and a factor of w on the other, it writes
 * eʷ − 1 = w · exprel(w) and cancels that factor. This is exact, so no voltage is special.
 */
import {
  add,
  apply,
  type Expression,
  isNumber,
  multiply,
  number,
  ONE,
  subtract,
  ZERO,
} from "./expression.ts";
import { mapArguments, memoised } from "./walk.ts";

/** A sum of multiples of other expressions. Its constant is the multiple of `ONE`. */
type Terms = Map<Expression, number>;

/** An expression that equals `amplitude · (exp(exponent) − 1)`. */
interface Vanishing {
  amplitude: Expression;
  exponent: Expression;
}

/** A longer sum counts as one term. */
const MOST_TERMS = 6;

function combine(...parts: [Terms, number][]): Terms {
  const terms: Terms = new Map();
  for (const [part, weight] of parts) {
    for (const [term, multiple] of part) {
      terms.set(term, (terms.get(term) ?? 0) + weight * multiple);
    }
  }
  return new Map([...terms].filter(([, multiple]) => multiple !== 0));
}

const termsOf = memoised<Terms>((node, self) => {
  const { op, args: [a, b] } = node;
  let terms: Terms | undefined;
  if (op === "number") terms = combine([new Map([[ONE, 1]]), node.value]);
  else if (op === "add") terms = combine([self(a), 1], [self(b), 1]);
  else if (op === "subtract") terms = combine([self(a), 1], [self(b), -1]);
  else if (op === "negate") terms = combine([self(a), -1]);
  else if (op === "multiply" && isNumber(a)) terms = combine([self(b), a.value]);
  else if (op === "multiply" && isNumber(b)) terms = combine([self(a), b.value]);
  else if (op === "divide" && isNumber(b)) terms = combine([self(a), 1 / b.value]);
  return terms && terms.size <= MOST_TERMS ? terms : new Map([[node, 1]]);
});

/** a/b if that is a constant, up to the rounding of the constants in each. */
function ratio(a: Expression, b: Expression): Expression | undefined {
  const above = termsOf(a), below = termsOf(b);
  if (above.size !== below.size) return undefined;
  const ratios = [...above].map(([term, multiple]) => multiple / (below.get(term) ?? NaN));
  const alike = ratios.every((each) => Math.abs(each / ratios[0] - 1) < 1e-12);
  return ratios.length && alike ? number(ratios[0]) : undefined;
}

const ARITHMETIC = new Set(["add", "subtract", "multiply", "divide", "negate"]);

/** A quick test that spares most sums from being taken apart. */
const isExponentialSum = memoised<boolean>(({ op, args }, self) =>
  op === "number" || op === "exp" || (ARITHMETIC.has(op) && args.every((arg) => self(arg)))
);

/** Recognises p eᵘ − q eᵛ and p eᵘ − q, where p and q have one sign. */
function asVanishing(node: Expression): Vanishing | undefined {
  if (node.op !== "add" && node.op !== "subtract") return undefined;
  if (!node.args.every((arg) => isExponentialSum(arg))) return undefined;
  const terms = [...termsOf(node)];
  if (terms.length !== 2 || !terms.every(([term]) => term === ONE || term.op === "exp")) {
    return undefined;
  }
  const [[first, p], [second, q]] = terms[0][0] === ONE ? terms.reverse() : terms;
  if (!(p * q < 0)) return undefined;
  const exponent = add(subtract(first.args[0], second.args[0] ?? ZERO), Math.log(-p / q));
  return { amplitude: multiply(-q, second), exponent };
}

/** The parts of a product, above its line, that can be zero. */
const factorsOf = memoised<Expression[]>((node, self) => {
  const { op, args } = node;
  if (op === "multiply") return [...new Set([...self(args[0]), ...self(args[1])])];
  if (op === "divide" || op === "negate") return self(args[0]);
  return isNumber(node) ? [] : [node];
});

/**
 * `root` divided by `zero`, or multiplied by it if `below`, by replacing a factor above or below
 * its line with what `over` makes of it. Undefined if that takes no factor. To divide a sum it must
 * take one from every term; to multiply, from any.
 */
function cancelled(
  root: Expression,
  below: boolean,
  zero: Expression,
  over: (factor: Expression) => Expression | undefined,
): Expression | undefined {
  const sides = [false, true].map((inverted) =>
    memoised((node): Expression | undefined => {
      const whole = inverted ? undefined : over(node);
      if (whole) return whole;
      const { op, args } = node, [a, b] = args, same = sides[+inverted], other = sides[+!inverted];
      if (op === "multiply" || op === "divide") {
        if (same(a)) return apply(op, same(a)!, b);
        const second = op === "divide" ? other(b) : same(b);
        return second && apply(op, a, second);
      }
      if (op !== "add" && op !== "subtract" && op !== "negate" && op !== "choose") return undefined;
      const terms = op === "choose" ? args.slice(1) : args;
      if (!terms[inverted ? "some" : "every"]((term) => same(term))) return undefined;
      const changed = terms.map((term) => same(term) ?? multiply(term, zero));
      return apply(op, ...op === "choose" ? [a] : [], ...changed);
    })
  );
  return sides[+below](root);
}

/** The product without the 0/0 that it has where `zero` is zero, if it has one there. */
function cancel(product: Expression, zero: Expression): Expression | undefined {
  const plain = (factor: Expression): Expression | undefined => ratio(factor, zero);
  const smooth = (factor: Expression): Expression | undefined => {
    const { amplitude, exponent } = asVanishing(factor) ?? {};
    const rest = exponent && cancelled(exponent, false, zero, plain);
    return rest && multiply(multiply(amplitude!, rest), apply("exprel", exponent));
  };
  for (const [above, below] of [[plain, smooth], [smooth, plain]]) {
    const half = cancelled(product, false, zero, above);
    const whole = half && cancelled(half, true, zero, below);
    if (whole) return whole;
  }
  return undefined;
}

/** Gives expressions their limits where they are 0/0, and leaves their other values. */
export function withoutSingularities(): (node: Expression) => Expression {
  const zerosIn = memoised<Expression[]>((node, self) => {
    const own = asVanishing(node);
    if (own) return factorsOf(own.exponent);
    const inner = node.op === "choose" ? node.args.slice(1) : node.args;
    const passes = ARITHMETIC.has(node.op) || node.op === "choose";
    const zeros = passes ? inner.flatMap((arg) => self(arg)) : [];
    return zeros.length > 1 ? [...new Set(zeros)] : zeros;
  });
  return memoised((original, self) => {
    const node = mapArguments(original, self);
    if (node.op !== "multiply" && node.op !== "divide") return node;
    return zerosIn(node).reduce((product, zero) => cancel(product, zero) ?? product, node);
  });
}
