import type { CheckResult } from "../../../src/simulation/verification.ts";

const round = (limit: number): number => Number(limit.toPrecision(4));

export function atMost(number: number, check: string, measured: number, most: number): CheckResult {
  return { number, check, measured, expected: `≤ ${round(most)}`, passed: measured <= most };
}

export function atLeast(
  number: number,
  check: string,
  measured: number,
  least: number,
): CheckResult {
  return { number, check, measured, expected: `≥ ${round(least)}`, passed: measured >= least };
}
