/** Krause (2013), chapters 2 and 3. `docs/verification.md` gives the source of each number. */
import type { CheckResult } from "../../src/simulation/verification.ts";
import { forwardMode, iterations, proportional } from "./propag-hybrid/bidomain.ts";
import { layouts } from "./propag-hybrid/layouts.ts";
import { stability, structure, truncation } from "./propag-hybrid/operator.ts";
import { bernusCable, bernusCell, frontSpeeds } from "./propag-hybrid/waves.ts";

export default async function* (): AsyncGenerator<CheckResult> {
  yield* structure();
  yield* truncation();
  yield* stability();
  yield* frontSpeeds();
  yield* bernusCell();
  yield* bernusCable();
  yield* layouts();
  yield* proportional();
  yield* forwardMode();
  yield* iterations();
}
