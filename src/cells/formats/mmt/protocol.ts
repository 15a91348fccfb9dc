import { InputError } from "../../../input/error.ts";
import {
  apply,
  choose,
  divide,
  type Expression,
  multiply,
  subtract,
  sum,
  ZERO,
} from "../../graph/expression.ts";
import type { Line } from "./lines.ts";

/** The pacing level as a function of `time`, from rows of level, start, length, period, count. */
export function parseProtocol(lines: Line[], time: Expression): Expression {
  const events: Expression[] = [];
  let previousEnd = 0;
  for (const { text, place } of lines) {
    const row = text.split(/\s+/).map((word) => word === "next" ? previousEnd : Number(word));
    if (row.length !== 5 || !row.every(Number.isFinite)) {
      throw new InputError("expected five numbers: level, start, length, period, count.", place);
    }
    const [level, start, length, period, count] = row;
    const since = subtract(time, start);
    const pulse = period > 0 ? apply("floor", divide(since, period)) : ZERO;
    const on = [
      apply("atMost", 0, since),
      apply("less", subtract(since, multiply(pulse, period)), length),
      ...count > 0 ? [apply("less", pulse, count)] : [],
    ];
    events.push(choose(on.reduce((a, b) => apply("and", a, b)), level, 0));
    previousEnd = start + (period > 0 ? period * count : length);
  }
  // Myokit lets no two events overlap.
  return sum(events);
}
