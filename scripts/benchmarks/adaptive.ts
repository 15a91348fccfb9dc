/** A whole beat of the thin slab: the adaptive schemes against uniform meshes of the same error. */
import type { Summary } from "../../src/results/summary.ts";
import { type Figure, runScenario } from "../measure.ts";

/** By then all has recovered. */
const BEAT = "400 ms";
/** The wave does not depend on the third dimension. It has left after about `front`. */
const SHEET = {
  name: "sheet",
  front: "20 ms",
  side: 10,
  depth: "",
  settings: [] as string[],
};
const CORNER = {
  name: "corner of the slab",
  front: "5 ms",
  side: 2.5,
  depth: " 0.625",
  settings: [
    ...["stimuli.0.box.from=0 0 mm", "stimuli.0.box.to=1.25 1.25 mm"],
    ...["along=2 2", "near=2.5 2.5", "across=0 2", "far=0 2.5"].map((at) => `probes.${at} mm`),
  ],
};
const COMMON = [
  "time.step=0.05 ms",
  "output.every=1 s",
  "output.report=false",
  "checkpoint.atEnd=false",
];
const UNIFORM = "method.adapt=false";

function largestGap(own: Summary, other: Summary, of: "activationMs" | "apd90Ms"): number {
  const gaps = Object.entries(other.probes).map(([name, probe]) =>
    Math.abs((own.probes[name][of] ?? NaN) - (probe[of] ?? NaN))
  );
  return Math.max(...gaps);
}

function* compare({ name, front, side, depth, settings }: typeof SHEET): Generator<Figure> {
  const flat = `mesh.box=${side} ${side} mm`, box = `mesh.box=${side} ${side}${depth} mm`;
  const run = (end: string, ...more: string[]): Summary =>
    runScenario("adaptive-slab.ts", [...COMMON, ...settings, box, `time.end=${end}`, ...more]);
  const idle = run("0.5 ms", flat, "mesh.spacing=0.15625 mm", "method.levels=1").peakMemoryMb;
  const finer = run(front, flat, UNIFORM, "mesh.spacing=0.01953125 mm");
  function* costs(what: string, own: Summary): Generator<Figure> {
    yield { what: `${what}: most unknowns`, value: own.unknowns, unit: "" };
    yield { what: `${what}: a beat`, value: own.seconds.stepping, unit: "s" };
    yield { what: `${what}: memory above a small run`, value: own.peakMemoryMb - idle, unit: "MB" };
    const value = largestGap(own, finer, "activationMs");
    yield { what: `${what}: activation off that at half the spacing`, value, unit: "ms" };
  }
  // Trees are the faster on a uniform mesh too, so both schemes are held to them.
  const [uniformFront, uniform] = [front, BEAT].map((end) => run(end, UNIFORM));
  yield* costs(`${name}, uniform`, uniform);
  for (const space of ["trees", "patches"]) {
    const what = `${name}, ${space}`;
    const [early, beat] = [front, BEAT].map((end) => run(end, `method.space=${space}`));
    yield* costs(what, beat);
    for (const  of of["activationMs", "apd90Ms"] as const) {
      const value = largestGap(beat, uniform, of);
      yield { what: `${what}: ${of} off the uniform mesh's`, value, unit: "ms", most: 0.1 };
    }
    const [first, whole] = [[uniformFront, early], [uniform, beat]].map(([a, b]) =>
      a.seconds.stepping / b.seconds.stepping
    );
    yield { what: `${what}: speed-up in the first ${front}`, value: first, unit: "times" };
    yield { what: `${what}: speed-up over the beat`, value: whole, unit: "times", least: 3 };
  }
  yield* costs(
    `${name}, p1 with long steps`,
    run(BEAT, "method.space=p1", "method.longStep=0.5 ms"),
  );
}

export default function* (): Generator<Figure> {
  yield* compare(SHEET);
  yield* compare(CORNER);
}
