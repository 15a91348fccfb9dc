/** Krause (2013), chapter 6. `docs/verification.md` gives the source of each number. */
import type { Verification } from "../../src/simulation/verification.ts";
import { adaptiveCable, bidomains, sheet, uniformCable } from "./space-time-dg/fronts.ts";
import { conservation, decay } from "./space-time-dg/operator.ts";
import { ranks } from "./space-time-dg/ranks.ts";
import { inMoreDimensions, mortars, onALine } from "./space-time-dg/tables.ts";

const verification: Verification = async function* ({ long }) {
  yield* decay();
  yield* conservation();
  yield* onALine(long ? 7 : 5);
  yield* mortars();
  yield* inMoreDimensions(long);
  yield* ranks();
  yield* uniformCable();
  yield* adaptiveCable();
  yield* sheet();
  yield* bidomains();
};

export default verification;
