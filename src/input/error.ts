/** Where in the user's input a fault lies. */
export interface Place {
  file?: string;
  line?: number;
  /** The way to a value in the scenario, such as `["stimuli", 0]`. */
  key?: readonly PropertyKey[];
}

/** Writes a key as users would: `stimuli[0].box`. */
export function formatKey(key: readonly PropertyKey[]): string {
  return key.map((part) => typeof part === "number" ? `[${part}]` : `.${String(part)}`).join("")
    .replace(/^\./, "");
}

/**
 * A fault in what the user gave: a scenario, mesh, cell model or option. The command line exits
 * with status 2. With a key, the problem continues the sentence that the key begins.
 *
 * ```ts
 * import { InputError } from "rheobase";
 * import { equal } from "node:assert/strict";
 *
 * const error = new InputError("touches no node.", { file: "a.yaml", line: 9, key: ["stimuli", 0] });
 * equal(error.message, "a.yaml:9: stimuli[0] touches no node.");
 * ```
 */
export class InputError extends Error {
  override name = "InputError";

  constructor(readonly problem: string, readonly place: Place = {}) {
    const { file, line, key } = place;
    const where = file === undefined ? "" : `${file}${line === undefined ? "" : `:${line}`}: `;
    super(`${where}${key?.length ? `${formatKey(key)} ` : ""}${problem}`);
  }
}

/**
 * A failure that is no fault in the input's form: a solver that did not converge, a value that is
 * not finite, a missing library. The command line exits with status 1.
 *
 * ```ts
 * import { RunError } from "rheobase";
 * import { ok } from "node:assert/strict";
 *
 * ok(new RunError("The linear solver did not converge.") instanceof Error);
 * ```
 */
export class RunError extends Error {
  override name = "RunError";
}

/**
 * A signal stopped the run, which has left a checkpoint. The command line exits with status 75.
 *
 * ```ts
 * import { Interrupted, RunError } from "rheobase";
 * import { ok } from "node:assert/strict";
 *
 * ok(new Interrupted("Stopped at 40 ms.") instanceof RunError);
 * ```
 */
export class Interrupted extends RunError {
  override name = "Interrupted";
}

/** The message of anything thrown. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** A number for a message, to a few significant digits. */
export function brief(value: number, digits = 4): string {
  return String(Number(value.toPrecision(digits)));
}
