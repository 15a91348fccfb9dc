/** How much a wall whose fibres turn by 90° differs from a surface. */
import { atMost, type CheckResult, near } from "../../../src/simulation/verification.ts";
import { activations, probesAt } from "../bench/probes.ts";
import { largest } from "../bench/values.ts";
import { Watched } from "../bench/watched.ts";
import { atrial } from "./bench.ts";

const ALONG = 0.8, ACROSS = 0.2;
const PLACES = [0, 1, 2, 3, 4].flatMap((i) =>
  [0, 1, 2, 3, 4].map((j) => [1.5 + 3 * i, 1.5 + 3 * j])
);

/** The times at `PLACES` on each of the faces at `depths`. */
function timesOf(changes: Parameters<typeof atrial.with>[0], depths: number[]): number[][] {
  const middle = (depths[0] + depths.at(-1)!) / 2;
  using run = new Watched(
    atrial.with(changes).with({
      stimuli: [{
        sphere: { centre: `7.5 7.5 ${middle} mm`, radius: "3 mm" },
        current: "50 uA/cm2",
        duration: "2 ms",
      }],
      probes: probesAt(depths.flatMap((depth) => PLACES.map((place) => [...place, depth]))),
    }),
  );
  const times = activations(run, 30);
  return depths.map(() => times.splice(0, PLACES.length));
}

export function* thinWall(): Generator<CheckResult> {
  const mean = (ALONG + ACROSS) / 2, spread = (ALONG - ACROSS) / Math.PI;
  const [surface] = timesOf({
    mesh: { box: "15 15 mm", spacing: "1.5 mm" },
    tissue: {
      fibre: [1, 0],
      conductivity: { along: `${mean + spread} S/m`, across: `${mean - spread} S/m` },
    },
  }, [0]);
  const [thick, thin] = [2, 1].map((thickness) => {
    const [inner, outer] = timesOf({
      method: { space: "spectral", degree: 4 },
      mesh: {
        box: `15 15 ${thickness} mm`,
        spacing: "1 mm",
        fibreRule: { helix: { endo: "45 deg", epi: "-45 deg" } },
      },
      tissue: { region: null, conductivity: { along: `${ALONG} S/m`, across: `${ACROSS} S/m` } },
    }, [0, thickness]);
    return [outer, surface].map((other) => largest(inner.map((time, k) => time - other[k])));
  });
  for (const [k, other] of ["the epicardium", "a surface with the wall's mean tensor"].entries()) {
    yield near(
      6,
      `the largest gap between the endocardium of a 2 mm wall and ${other} (ms)`,
      thick[k],
      2.6,
      2.4,
    );
    yield atMost(6, "that of a 1 mm wall, over it", thin[k] / thick[k], 0.9);
  }
}
