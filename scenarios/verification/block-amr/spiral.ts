/** Check 5: the spiral that a second stimulus starts, on three levels and on the finest alone. */
import { extname } from "node:path";
import { fileURLToPath } from "node:url";
import { spawnRanks } from "../../../src/cluster/mpirun.ts";
import { RunError } from "../../../src/input/error.ts";
import { Comm } from "../../../src/native/comm.ts";
import { launchedAsRank } from "../../../src/native/runtime.ts";
import { atLeast, atMost, type CheckResult, near } from "../../../src/simulation/verification.ts";
import { amrOf, dataOf, runTo, secondAt } from "./cases.ts";
import { activationsUntil, EARLY, FINEST, LATE, sheetAtSecondStimulus } from "./second-beat.ts";

const PROGRAM = fileURLToPath(new URL(`second-beat${extname(import.meta.url)}`, import.meta.url));
/** In ms. Ranks are compared over the shorter time. */
const END = 360, BRIEF = 324;

/** A job cannot start another, so under `--ranks` each of its own runs alone for the comparison. */
async function onOtherRanks(): Promise<number[]> {
  if (launchedAsRank()) {
    using sheet = sheetAtSecondStimulus(EARLY, 3, { comm: Comm.self(), threads: 1 });
    return [...activationsUntil(sheet, BRIEF)];
  }
  const job = spawnRanks(2, 1, ["run", PROGRAM, `${BRIEF}`], "piped");
  const text = await new Response(job.stdout).text();
  if ((await job.status).success) return JSON.parse(text);
  throw new RunError("The spiral did not run on 2 ranks.");
}

/** Both run from the second stimulus, but the adaptive sheet has had the first beat too. */
export function* secondBeat(): Generator<CheckResult> {
  using adaptive = runTo(amrOf(dataOf(2, 20, { levels: 3 }, secondAt(LATE))), 126);
  let most = 0;
  adaptive.advance(306, () => most = Math.max(most, adaptive.hierarchy.rungs.length));
  yield near(5, "the most levels from 126 to 306 ms", most, 1, 0);

  using uniform = sheetAtSecondStimulus(LATE, 1);
  const before = runTo(adaptive, LATE).hierarchy.updates;
  const [times, exact] = [adaptive, uniform].map((sheet) => activationsUntil(sheet, END));
  const gaps = times.map((time, node) => Math.abs(time - exact[node])).filter((_, node) =>
    times[node] > 0 || exact[node] > 0
  ).sort();
  yield atLeast(
    5,
    "the share of the nodes that S2 activates by 360 ms",
    gaps.length / times.length,
    0.25,
  );
  yield atMost(5, "their median gap from the uniform run (ms)", gaps[gaps.length >> 1], 3);
  yield atLeast(
    5,
    "its node updates over these, the estimate's included",
    uniform.hierarchy.updates / (adaptive.hierarchy.updates - before),
    2,
  );
}

export async function* spiral(): AsyncGenerator<CheckResult> {
  using sheet = sheetAtSecondStimulus(EARLY, 3);
  const own = activationsUntil(sheet, BRIEF), other = await onOtherRanks();
  yield atMost(
    5,
    "the largest gap in activation between one rank and several (ms)",
    own.reduce((gap, time, node) => Math.max(gap, Math.abs(time - other[node])), 0),
    0.1,
  );
  // Clockwise, the wave leaves the stimulated quarter upwards, and then turns to the right.
  const times = activationsUntil(sheet, 460);
  const [above, opposite, beside] = [[1, 3], [3, 3], [3, 1]].map(([i, j]) =>
    times[(i + (FINEST + 1) * j) * FINEST / 4] || NaN
  );
  yield atLeast(
    5,
    "with S2 at 310 ms: from the upper left quarter's centre to the upper right's (ms)",
    opposite - above,
    5,
  );
  yield atLeast(5, "and on to the lower right's, so clockwise (ms)", beside - opposite, 5);
  yield near(5, "the levels at 460 ms, when it has died", sheet.hierarchy.rungs.length, 1, 0);
}
