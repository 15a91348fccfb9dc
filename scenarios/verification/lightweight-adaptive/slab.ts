/** Checks 3 and 4: the thesis's slab, by each scheme against the uniform mesh. */
import { atLeast, atMost, type CheckResult, near } from "../../../src/simulation/verification.ts";
import slab from "../../adaptive-slab.ts";
import { type Run, run } from "./runs.ts";

/** Euler's method, and activation as the thesis has it. */
const thesis = slab.with({
  method: { order: 1, tolerance: 1e-6, activationMap: { state: "ina.m", threshold: 0.98 } },
  probes: null,
});
export const sheet = thesis.with({ mesh: { box: "10 10 mm" }, time: { end: "20 ms" } });
export const corner = thesis.with({
  mesh: { box: "2.5 2.5 0.625 mm" },
  stimuli: [{ ...slab.data.stimuli![0], box: { from: "0 0 mm", to: "1.25 1.25 mm" } }],
  time: { end: "3 ms" },
});

/** With the thesis's shares and transfers. The passes are not what stops them. */
const TREES = { space: "trees", refine: 0.5, passes: 10 } as const;
const PATCHES = {
  space: "patches",
  refine: 0.5,
  coarsen: 0.2,
  transfer: "projection",
  passes: 20,
} as const;
const UNIFORM = { adapt: false };
/** The finest blocks of `patches`, with the faster solver of `trees`. */
const UNIFORM_MORTAR = { block: 16, levels: 1, continuity: "mortar" } as const;
/** In mm. Nearer to the stimulus's edge than this, a node is at it. */
const EDGE = 0.625;

/** The largest relative difference in activation, in %: anywhere, and away from the stimulus's edge. */
function gaps(own: Run, uniform: Run, [low, high]: number[]): number[] {
  const { times, points } = uniform.map!, end = uniform.summary.timeMs, most = [0, 0];
  times.forEach((time, node) => {
    // A node that one run has yet to reach counts as reached at the end.
    const [ours, theirs] = [own.map!.times[node], time].map((t) => t <= end ? t : end);
    const outside = [0, 1].map((k) =>
      Math.max(low - points[3 * node + k], points[3 * node + k] - high)
    );
    const gap = 100 * Math.abs(ours / theirs - 1);
    most[0] = Math.max(most[0], gap);
    if (Math.abs(Math.max(...outside)) > EDGE) most[1] = Math.max(most[1], gap);
  });
  return most;
}

function* accuracy(
  name: string,
  own: Run,
  uniform: Run,
  stimulated: number[],
): Generator<CheckResult> {
  const [anywhere, away] = gaps(own, uniform, stimulated);
  yield atMost(3, `${name}: activation off the uniform mesh's (%)`, anywhere, 5);
  yield atMost(3, `${name}: the same, away from the stimulus's edge`, away, 2.5);
}

function mostOf({ laps }: Run, column: keyof Run["laps"][0]): number {
  return Math.max(...laps.map((lap) => lap[column]));
}

function meanUnknowns({ laps }: Run): number {
  const front = laps.filter(({ time }) => time <= 20);
  return front.reduce((sum, { unknowns }) => sum + unknowns, 0) / front.length;
}

export async function* inTwoDimensions(long: boolean): AsyncGenerator<CheckResult> {
  const uniform = await run(sheet.with({ method: UNIFORM })), { times, points } = uniform.map!;
  const stimulated = [3.75, 6.25];
  for (
    const [x, y, expected] of [[7.5, 7.5, 3.23], [10, 10, 7.15], [2.5, 7.5, 8.05], [0, 10, 18.78]]
  ) {
    const time = times.find((_, node) => points[3 * node] === x && points[3 * node + 1] === y);
    yield near(
      3,
      `uniform: activation at (${x}, ${y}) mm`,
      time ?? null,
      expected,
      0.03 * expected,
    );
  }
  const mortar = gaps(await run(sheet.with({ method: UNIFORM_MORTAR })), uniform, stimulated)[0];
  yield atMost(3, "uniform mortar: activation off the conforming mesh's (%)", mortar, 1.5);

  const plateau = sheet.with({ time: { end: "50 ms" } });
  const trees = await run(plateau.with({ method: TREES })),
    patches = await run(plateau.with({ method: PATCHES }));
  yield* accuracy("trees", trees, uniform, stimulated);
  yield* accuracy("patches", patches, uniform, stimulated);
  const variants = {
    "trees, projected": { ...TREES, transfer: "projection" },
    "patches by default, with local transfer": { space: "patches" },
    ...long && { "mortar trees": { ...TREES, continuity: "mortar" } } as const,
  } as const;
  for (const [name, method] of Object.entries(variants)) {
    yield* accuracy(name, await run(sheet.with({ method })), uniform, stimulated);
  }
  if (long) {
    const local = await run(sheet.with({ method: { ...PATCHES, transfer: "local" } }));
    const name = "patches with the thesis's shares and local transfer: activation off (%)";
    yield atMost(3, name, gaps(local, uniform, stimulated)[0], 5);
  }
  const last = trees.laps.findLast(({ unknowns }) => unknowns > trees.laps.at(-1)!.unknowns);
  yield near(
    3,
    "trees: the last refined lap ends as the front leaves (ms)",
    last?.time ?? null,
    20,
    1,
  );

  yield atMost(4, "patches: passes in a lap, of 20 allowed", mostOf(patches, "passes"), 5);
  yield atMost(4, "patches: iterations in a step", mostOf(patches, "iterations"), 25);
  yield atMost(
    4,
    "unknowns of trees over patches, to 20 ms",
    meanUnknowns(trees) / meanUnknowns(patches),
    1,
  );
  for (const [name, { laps }] of Object.entries({ trees, patches })) {
    yield atLeast(
      4,
      `${name}: uniform unknowns over those at 50 ms`,
      uniform.summary.unknowns / laps.at(-1)!.unknowns,
      8,
    );
  }
}

export async function* inThreeDimensions(): AsyncGenerator<CheckResult> {
  const uniform = await run(corner.with({ method: UNIFORM })), stimulated = [-Infinity, 1.25];
  yield* accuracy("3D trees", await run(corner.with({ method: TREES })), uniform, stimulated);
  const patches = await run(corner.with({ method: PATCHES }));
  yield* accuracy("3D patches", patches, uniform, stimulated);
  yield atMost(4, "3D patches: iterations in a step", mostOf(patches, "iterations"), 25);
}
