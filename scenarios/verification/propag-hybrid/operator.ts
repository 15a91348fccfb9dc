/** The stencil by itself. */
import { atLeast, atMost, type CheckResult, near } from "../../../src/simulation/verification.ts";
import type { Axes, Material, Space } from "../../../src/spaces/space.ts";
import { noise } from "../bench/values.ts";
import { Scratch } from "./images.ts";
import { fieldOf, largest, spaceOf, total } from "../bench/opening.ts";

const rough = (space: Space, seed = 0): Float64Array =>
  fieldOf(space, (_x, _y, _z, id) => noise(id + seed));

/** With random fibres, holes, and conductivities that jump a hundredfold. */
export function* structure(): Generator<CheckResult> {
  using scratch = new Scratch();
  using space = spaceOf(scratch.image([23, 14, 12], [0.25, 0.25, 0.25], (i, j, k) => {
    const [kind, ...fibre] = [0, 1, 2, 3].map((n) => noise(n + 4 * (i + 23 * (j + 14 * k))) - 0.5);
    return kind < -0.3 ? undefined : [kind < 0.1 ? 1 : 2, fibre];
  }));
  const materials: Material[] = [
    { tags: [1], capacity: 1, conductivity: [0.2, 0.025, 0.025], key: [] },
    { tags: [2], capacity: 1, conductivity: [0.002, 0.0005, 0.0005], key: [] },
  ];
  const { halo } = space, flux = space.flux(materials), mass = space.mass([1, 2]);
  const u = rough(space), v = rough(space, 0.5), ones = halo.vector().fill(1);
  const [au, av, none] = [u, v, ones].map((x) => {
    const out = halo.vector();
    flux(out, 0, out, 1, x);
    return out;
  });
  const skew = total(space, (n) => v[n] * au[n] - u[n] * av[n]) / total(space, (n) => u[n] * au[n]);
  yield atMost(1, "asymmetry, relative", Math.abs(skew), 1e-12);
  yield atMost(
    1,
    "A·1, relative",
    largest(space, (n) => none[n]) / largest(space, (n) => au[n]),
    1e-12,
  );

  const diffusion = space.diffusion(materials), apply = diffusion.explicit(), rate = halo.vector();
  const charge = (): number => total(space, (n) => mass[n] * u[n]), before = charge();
  for (let step = 0; step < 200; step++) {
    apply(rate, 0, u, 1, halo.update(u));
    for (let n = 0; n < halo.owned; n++) u[n] += 1.9 / diffusion.bound * rate[n];
  }
  yield atMost(
    1,
    "change of ΣMV in 200 steps of diffusion, relative",
    Math.abs(charge() / before - 1),
    1e-12,
  );
}

/** On a plane wave, for a fibre at 45° in the xy plane and for one that is oblique to all axes. */
export function* truncation(): Generator<CheckResult> {
  const wave = [2, 3, -1.5], conductivity: Axes = [0.2, 0.025, 0.025];
  for (const fibre of [[1, 1, 0], [1, 2, -2]] as Axes[]) {
    const along = fibre.reduce((sum, x, k) => sum + x * wave[k], 0) / Math.hypot(...fibre);
    const decay = conductivity[0] * along ** 2 +
      conductivity[1] * (Math.hypot(...wave) ** 2 - along ** 2);
    const [coarse, fine] = [10, 20].map((cells) => {
      using space = spaceOf({ box: "1 1 1 mm", spacing: `${1 / cells} mm` });
      const u = fieldOf(space, (x, y, z) => Math.sin(wave[0] * x + wave[1] * y + wave[2] * z));
      const inside = fieldOf(
        space,
        (x, y, z) => Number([x, y, z].every((at) => at > 1e-9 && at < 1 - 1e-9)),
      );
      const rate = space.halo.vector();
      space.diffusion([{ tags: [0], capacity: 1, conductivity, fibre, key: [] }]).explicit()(
        rate,
        0,
        u,
        1,
        u,
      );
      return largest(space, (n) => inside[n] * (rate[n] + decay * u[n]));
    });
    yield near(
      1,
      `order of the truncation error, fibre ${fibre.join(" ")}`,
      Math.log2(coarse / fine),
      2,
      0.1,
    );
  }
}

/** Euler's steps on noise, in the paper's slab tissue. */
export function* stability(): Generator<CheckResult> {
  using space = spaceOf({ box: "3 2 2 mm", spacing: "0.25 mm" });
  const { halo } = space, limit = 0.1244, rate = halo.vector();
  const diffusion = () =>
    space.diffusion([{
      tags: [0],
      capacity: 1,
      conductivity: [0.2, 0.025562, 0.025562],
      fibre: [1, 0, 0],
      key: [],
    }]);
  const growth = (step: number, setRate: (u: Float64Array) => void): number => {
    const u = rough(space);
    for (let count = 0; count < 300; count++) {
      setRate(halo.update(u));
      for (let n = 0; n < halo.owned; n++) u[n] += step * rate[n];
    }
    return largest(space, (n) => u[n]);
  };
  yield near(1, "the explicit limit (ms)", 2 / diffusion().bound, limit, 1e-4);
  const apply = diffusion().explicit(), explicit = (u: Float64Array) => apply(rate, 0, u, 1, u);
  yield atMost(1, "growth in 300 explicit steps at 0.95 of it", growth(0.95 * limit, explicit), 1);
  yield atLeast(
    1,
    "growth in 300 explicit steps at 1.05 of it",
    growth(1.05 * limit, explicit),
    1e6,
  );
  using system = diffusion().implicit(10 * limit);
  yield atMost(
    1,
    "growth in 300 implicit steps at 10 times it",
    growth(10 * limit, (u) => system.solve(u, rate.fill(0))),
    1,
  );
}
