/** The time to an activation error of 5% on a sphere with four holes, and how a step's cost grows. */
import { surfaceFile } from "../../scenarios/verification/bench/surfaces.ts";
import { Watched } from "../../scenarios/verification/bench/watched.ts";
import {
  atrial,
  lastActivation,
  sphereWithVeins,
} from "../../scenarios/verification/surface-hp/bench.ts";
import { brief } from "../../src/input/error.ts";
import { BARE, type Figure, growthFigures, runScenario } from "../measure.ts";

const WANTED = 5;

/** Each method chooses its own steps. Its triangles are those of the example, each cut into `parts`². */
function attempt(method: object, parts: number): { last: number; seconds: number } {
  using sphere = surfaceFile(sphereWithVeins(parts));
  using run = new Watched(
    atrial.with({ method: { degree: null, ...method }, mesh: { file: sphere.file } }),
  );
  const start = performance.now(), last = lastActivation(run, 100);
  return { last, seconds: (performance.now() - start) / 1000 };
}

const SERIES: Record<string, [label: string, method: object, parts: number][]> = {
  "high order": [3, 4, 5].map((degree) => [`degree ${degree}`, { degree }, 1]),
  "degree 1": [3, 4, 6, 8].map((parts) => [`${parts}² pieces`, { degree: 1 }, parts]),
  "p1, lumped": [8, 9, 10, 12].map((parts) => [`${parts}² pieces`, { space: "p1" }, parts]),
  "p1, blended": [4, 6, 8].map((
    parts,
  ) => [`${parts}² pieces`, { space: "p1", mass: "blended" }, parts]),
};

export default function* (): Generator<Figure> {
  const { last: limit } = attempt({ degree: 8 }, 1), best: Record<string, number> = {};
  yield { what: "the last activation at degree 8", value: limit, unit: "ms" };
  for (const [name, levels] of Object.entries(SERIES)) {
    for (const [label, method, parts] of levels) {
      const { last, seconds } = attempt(method, parts), error = 100 * (last / limit - 1);
      yield { what: `${name}, ${label}: ${brief(error, 2)}% late`, value: seconds, unit: "s" };
      if (!(Math.abs(error) <= WANTED)) delete best[name];
      else best[name] ??= seconds;
    }
  }
  for (const name of Object.keys(SERIES).slice(1)) {
    yield {
      what: `the time to ${WANTED}% with ${name}, over that of high order`,
      value: best[name] / best["high order"],
      unit: "times",
      least: 3,
    };
  }
  const [small, large] = [16, 32].map((radius) =>
    runScenario("surface-hp-sphere.ts", [
      ...[
        ...BARE,
        "time.step=0.02 ms",
        "time.end=3 ms",
        "ecg=null",
        "probes=null",
        "mesh.regions=null",
      ],
      ...[
        `mesh.sphere.radius=${radius} mm`,
        "stimuli=[{ box: { from: 0 mm, to: 3 mm }, current: 50 uA/uF, duration: 2 ms }]",
      ],
    ])
  );
  yield* growthFigures("degree 5 on a larger sphere", small, large);
}
