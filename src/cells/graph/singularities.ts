/**
 * Removes the 0/0 from quotients such as x/(eˣ − 1) and the Goldman-Hodgkin-Katz flux. Where a
 * product has eʷ − 1 on one side of its line and a factor of w on the other, it writes
 * eʷ − 1 = w · exprel(w) and cancels that factor. This is exact, so no voltage is special.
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
  ZERO,
} from "./expression.ts";
import { mapArguments, memoised } from "./walk.ts";

/** A sum of multiples of other expressions. Its constant is the multiple of `ONE`. */
type Terms = Map<Expression, number>;

/** An expression that equals `amplitude · (exp(exponent) − 1)`. */
interface Vanishing {
  node: Expression;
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

/** Recognises p eᵘ − q eᵛ and p eᵘ − q, where p and q have one sign. */
function asVanishing(node: Expression): Vanishing | undefined {
  if (node.op !== "add" && node.op !== "subtract") return undefined;
  const terms = [...termsOf(node)];
  if (terms.length !== 2 || !terms.every(([term]) => term === ONE || term.op === "exp")) {
    return undefined;
  }
  const [[first, p], [second, q]] = terms[0][0] === ONE ? terms.reverse() : terms;
  if (!(p * q < 0)) return undefined;
  const exponent = add(subtract(first.args[0], second.args[0] ?? ZERO), Math.log(-p / q));
  return { node, amplitude: multiply(-q, second), exponent };
}

/** The parts of a product, above its line, that can be zero. */
const factorsOf = memoised<Expression[]>((node, self) => {
  const { op, args } = node;
  if (op === "multiply") return [...new Set([...self(args[0]), ...self(args[1])])];
  if (op === "divide" || op === "negate") return self(args[0]);
  return isNumber(node) ? [] : [node];
});

/**
 * `root` with one factor replaced, above its line or `below` it; undefined if `replacement` takes
 * none. A factor of a sum or of a choice is one that all its parts have.
 */
function replaceFactor(
  root: Expression,
  below: boolean,
  replacement: (factor: Expression) => Expression | undefined,
): Expression | undefined {
  const sides = [false, true].map((inverted) =>
    memoised((node): Expression | undefined => {
      const whole = inverted ? undefined : replacement(node);
      if (whole) return whole;
      const { op, args: [a, b, c] } = node, same = sides[+inverted], other = sides[+!inverted];
      if (op === "negate") return same(a) && apply(op, same(a)!);
      if (op === "multiply" || op === "divide") {
        if (same(a)) return apply(op, same(a)!, b);
        const second = op === "divide" ? other(b) : same(b);
        return second && apply(op, a, second);
      }
      if (op === "add" || op === "subtract") {
        return same(a) && same(b) && apply(op, same(a)!, same(b)!);
      }
      return op === "choose" ? same(b) && same(c) && choose(a, same(b)!, same(c)!) : undefined;
    })
  );
  return sides[+below](root);
}

function cancel(product: Expression, vanishing: Vanishing): Expression | undefined {
  const { node, amplitude, exponent } = vanishing;
  for (const zero of factorsOf(exponent)) {
    const over = (factor: Expression): Expression | undefined => ratio(factor, zero);
    const rest = replaceFactor(exponent, false, over) ?? divide(exponent, zero);
    const smooth = multiply(multiply(amplitude, rest), apply("exprel", exponent));
    for (const below of [true, false]) {
      const half = replaceFactor(product, below, (factor) => factor === node ? smooth : undefined);
      const whole = half && replaceFactor(half, !below, over);
      if (whole) return whole;
    }
  }
  return undefined;
}

/** Gives expressions their limits where they are 0/0, and leaves their other values. */
export function withoutSingularities(): (node: Expression) => Expression {
  const vanishingIn = memoised<Vanishing[]>((node, self) => {
    const own = asVanishing(node);
    if (own) return [own];
    const inner = node.op === "choose" ? node.args.slice(1) : node.args;
    const passes = /^(add|subtract|multiply|divide|negate|choose)$/.test(node.op);
    return passes ? [...new Set(inner.flatMap((arg) => self(arg)))] : [];
  });
  return memoised((original, self) => {
    const node = mapArguments(original, self);
    if (node.op !== "multiply" && node.op !== "divide") return node;
    return vanishingIn(node).reduce((product, each) => cancel(product, each) ?? product, node);
  });
}
