/** Rows for checks with a bound. */
import type { CheckResult } from "../../../src/simulation/verification.ts";

export type { CheckResult };

export function atMost(number: number, check: string, measured: number, most: number): CheckResult {
  return { number, check, measured, expected: `at most ${most}`, passed: measured <= most };
}

export function within(
  number: number,
  check: string,
  measured: number,
  least: number,
  most = Infinity,
): CheckResult {
  const expected = most < Infinity ? `${least} to ${most}` : `at least ${least}`;
  return { number, check, measured, expected, passed: measured >= least && measured <= most };
}
