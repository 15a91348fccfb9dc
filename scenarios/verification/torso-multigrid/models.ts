/** The bodies that are checked, and a way into the physics that a scenario opens. */
import { type Changes, scenario, type ScenarioData } from "rheobase";
import { Comm } from "../../../src/native/comm.ts";
import { kernels } from "../../../src/native/kernels.ts";
import { openTorso, torso } from "../../../src/physics/torso/method.ts";
import type { chooseSteps } from "../../../src/physics/torso/steps.ts";
import type { Torso } from "../../../src/physics/torso/torso.ts";
import type { Scenario } from "../../../src/scenario/scenario.ts";
import { validate } from "../../../src/scenario/validate.ts";
import { planOf } from "../../../src/simulation/setup.ts";
import * as z from "zod";
import { PASSIVE } from "../bench/passive.ts";

const HEART = 1, BODY = 2, BLOOD = 3, LUNG = 4, BONE = 5;
const centre = "0 0 0 mm";

/** The paper's ventricle, whose conductivities are raised to suit its voxels. */
export const VENTRICLE = {
  cell: PASSIVE,
  intracellular: { along: "7.2 mS/cm", across: "2.4 mS/cm", normal: "2 mS/cm" },
  extracellular: { along: "6 mS/cm", across: "3 mS/cm" },
  surfaceToVolume: "2000 /cm",
  capacitance: "1 uF/cm2",
} as const;

/** A ball of muscle in a ball of bath. At this spacing the coarse grid is 32³ and the fine 48³. */
export const balls = scenario({
  physics: "bidomain",
  method: { space: "composite", fineBox: { from: "-12 -12 -12 mm", to: "12 12 12 mm" } },
  mesh: {
    spacing: "0.5 mm",
    parts: [
      { tag: BODY, sphere: { centre, radius: "30 mm" } },
      { tag: HEART, sphere: { centre, radius: "10 mm" } },
    ],
  },
  tissue: { ...VENTRICLE, intracellular: "7 mS/cm", extracellular: "7 mS/cm" },
  bath: { region: BODY, conductivity: "3 mS/cm" },
  time: { end: "60 ms" },
}, import.meta.url);

/** A hollow heart with rotating fibres, among blood, a lung and a bone. */
export const organs = balls.with({
  mesh: {
    parts: [
      { tag: BODY, sphere: { centre, radius: "30 mm" } },
      { tag: LUNG, ellipsoid: { centre: "17 0 0 mm", radii: "8 15 17 mm" } },
      { tag: BONE, ellipsoid: { centre: "-9 -14 0 mm", radii: "5 5 20 mm" } },
      { tag: BLOOD, sphere: { centre, radius: "8 mm" } },
      {
        tag: HEART,
        sphere: { centre, radius: "10 mm" },
        wall: "4 mm",
        fibreRule: {
          helix: { endo: "90 deg", epi: "-60 deg" },
          sheet: { endo: "0 deg", epi: "0 deg" },
        },
      },
    ],
  },
  tissue: VENTRICLE,
  bath: [
    { region: BODY, conductivity: "2.56 mS/cm" },
    { region: BLOOD, conductivity: "7.8 mS/cm" },
    { region: LUNG, conductivity: "0.83 mS/cm" },
    { region: BONE, conductivity: "0.06 mS/cm" },
  ],
});

/** That heart with a tree on its endocardium. */
export const wired = organs.with({
  purkinje: {
    network: {
      tree: {
        mesh: { sphere: { radius: "6 mm" }, spacing: "0.5 mm" },
        root: "0 0 6 mm",
        branch: "1.2 mm",
      },
    },
    cell: PASSIVE,
  },
});

/** The physics of a scenario, whose steps and ranks may be chosen in another way. Collective. */
export function open(
  base: Scenario<ScenarioData>,
  changes: Changes<ScenarioData> = {},
  { choose, comm = Comm.world() }: { choose?: typeof chooseSteps; comm?: Comm } = {},
): Torso {
  const changed = base.with(changes), { settings, context } = planOf(changed, 1, true);
  context.comm.rootFirst(kernels);
  return openTorso(
    validate(z.object(torso.keys), changed.data),
    settings.time.step,
    { ...context, comm },
    choose,
  )[0];
}

type Profile = (x: number, y: number, z: number) => number;

/** Sets V, solves for φ from the potential as it is, and returns the iterations. Collective. */
export function impose(physics: Torso, profile: Profile): number {
  const { space: { mesh }, voltage, extracellular, conductor: { purkinje } } = physics;
  for (
    const [{ points }, values] of [
      [mesh, voltage] as const,
      ...purkinje ? [[purkinje.mesh, purkinje.cells.voltage] as const] : [],
    ]
  ) {
    values.forEach((_, k) =>
      values[k] = profile(points[3 * k], points[3 * k + 1], points[3 * k + 2])
    );
  }
  const before = extracellular.iterations;
  extracellular.solve(physics.clock.time, true);
  return extracellular.iterations - before;
}

/** A wavefront that lies obliquely across the heart. */
export const front: Profile = (x, y, z) => -30 + 55 * Math.tanh(0.8 * z + 0.5 * x - 0.3 * y - 1);

/** The largest difference over all ranks, as a share of the second's largest value. Collective. */
export function mismatch(
  { space }: Torso,
  found: ArrayLike<number>,
  wanted: ArrayLike<number>,
): number {
  let error = 0, size = 0;
  for (let k = 0; k < wanted.length; k++) {
    error = Math.max(error, Math.abs(found[k] - wanted[k]));
    size = Math.max(size, Math.abs(wanted[k]));
  }
  return space.team.comm.max(Number.isNaN(error) ? Infinity : error) / space.team.comm.max(size);
}

/** φ at the nodes of both grids, and then along the fibres. */
export function potentials({ conductor: { solver, purkinje }, extracellular }: Torso): number[] {
  const nodes = Array.from(
    solver.system.composite.unknowns,
    (node) => extracellular.field.all[node],
  );
  return nodes.concat(Array.from(purkinje?.snapshot().extracellular ?? []));
}
