/** Levels of patches against the finest level alone, with the same solvers and tolerances. */
import type { Summary } from "../../src/results/summary.ts";
import { type Figure, runScenario } from "../measure.ts";

const COMMON = ["output.every=null", "output.report=false", "checkpoint.atEnd=false"];
const CABLE = [
  ...["mesh.box=60 mm", "time.end=120 ms", "probes={near: 15 mm, far: 45 mm}"],
  "stimuli=[{box: {from: 0 mm, to: 1.5 mm}, current: 100 uA/cm2, duration: 1 ms}]",
];
/** The default steps, on linear elements. */
const USUAL = ["space=p1", "mass=blended", "levels=null", "ratio=null"].map((key) =>
  `method.${key}`
);

function largestGap(own: Summary, other: Summary): number {
  return Math.max(
    ...Object.entries(other.probes).flatMap(([name, { beats }]) =>
      beats.map(({ activationMs }, k) =>
        Math.abs((own.probes[name].beats[k]?.activationMs ?? NaN) - activationMs)
      )
    ),
  );
}

function* compare(
  what: string,
  settings: string[],
  levels: number,
  least: number,
): Generator<Figure> {
  const run = (more: string[], ranks = 1): Summary =>
    runScenario("amr-spiral.ts", [...COMMON, ...settings, ...more], ranks);
  const finest = `mesh.spacing=${3 / 4 ** (levels - 1)} mm`, nested = [`method.levels=${levels}`];
  const [adaptive, uniform, usual] = [nested, [finest, "method.levels=1"], [finest, ...USUAL]].map((
    more,
  ) => run(more));
  const { stepping } = adaptive.seconds;
  yield { what: `${what}: ${levels} levels`, value: stepping, unit: "s" };
  for (const [phase, { seconds }] of Object.entries(adaptive.phases)) {
    yield { what: `${what}: its ${phase}`, value: 100 * seconds / stepping, unit: "%" };
  }
  yield {
    what: `${what}: activation off the uniform grid's`,
    value: largestGap(adaptive, uniform),
    unit: "ms",
    most: 3,
  };
  yield {
    what: `${what}: fewer node updates`,
    value: uniform.cellWork! / adaptive.cellWork!,
    unit: "times",
  };
  yield {
    what: `${what}: faster than the uniform grid`,
    value: uniform.seconds.stepping / stepping,
    unit: "times",
    least,
  };
  yield {
    what: `${what}: faster than the default method on that grid`,
    value: usual.seconds.stepping / stepping,
    unit: "times",
  };
  yield {
    what: `${what}: activation off that method's`,
    value: largestGap(adaptive, usual),
    unit: "ms",
  };
  if (settings === CABLE) return;
  yield {
    what: `${what}: two ranks against one`,
    value: stepping / run(nested, 2).seconds.stepping,
    unit: "times",
  };
}

export default function* (): Generator<Figure> {
  yield* compare("cable", CABLE, 5, 3);
  yield* compare("spiral", [], 3, 2);
}
