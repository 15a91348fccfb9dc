import { brief, RunError } from "../input/error.ts";
import { Comm } from "../native/comm.ts";
import {
  type CheckResult,
  loadVerification,
  verificationNames,
} from "../simulation/verification.ts";
import { becomeRank } from "./ranks.ts";

interface Options {
  long?: boolean;
  ranks?: number;
  json?: boolean;
}

function formatRow({ number, check, measured, expected, passed }: CheckResult): string {
  const digits = Number.isInteger(measured) ? 15 : 5;
  const value = measured === null ? "nothing" : brief(measured, digits);
  return `  ${passed ? "pass" : "FAIL"}  ${number}. ${check}: ${value}, expected ${expected}`;
}

export async function verify(only: string | undefined, options: Options): Promise<void> {
  await becomeRank(options);
  const { long = false, json } = options, rows: (CheckResult & { name: string })[] = [];
  const say = (line: string): void => {
    if (Comm.world().rank === 0) (json ? console.error : console.log)(line);
  };
  for (const name of only === undefined ? verificationNames() : [only]) {
    const verification = await loadVerification(name);
    say(name);
    for await (const row of verification({ long })) {
      rows.push({ name, ...row });
      say(formatRow(row));
    }
  }
  if (json && Comm.world().rank === 0) console.log(JSON.stringify(rows, null, 2));
  const failed = rows.filter(({ passed }) => !passed).length;
  if (failed) throw new RunError(`${failed} of ${rows.length} checks failed.`);
}
