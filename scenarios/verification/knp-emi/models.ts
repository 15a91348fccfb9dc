/** Model A at other sizes, and a way into the physics that a scenario opens. */
import type { Changes, Scenario, ScenarioData } from "rheobase";
import { Comm } from "../../../src/native/comm.ts";
import type { KnpEmi } from "../../../src/physics/knp-emi/knp-emi.ts";
import { type KnpEmiKeys, openKnpEmi, type Trial } from "../../../src/physics/knp-emi/method.ts";
import { planOf } from "../../../src/simulation/setup.ts";
import modelA from "../../knp-emi-a.ts";

type Data = Changes<ScenarioData>;

/** With `intervals` along each side, and `steps` of `step` ms. */
export function square(intervals: number, steps: number, step: number, changes: Data = {}) {
  const time = { step: `${step} ms`, end: `${steps * step} ms` } as const;
  return modelA.with({ mesh: { spacing: `${1 / intervals} um` }, time }).with(changes);
}

export function cube(intervals: number, steps: number, step: number, changes: Data = {}) {
  const box = { from: "0.25 0.25 0.25 um", to: "0.75 0.75 0.75 um" } as const;
  return square(intervals, steps, step, {
    mesh: { box: "1 1 1 um", regions: [{ tag: 1, box }] },
    probes: { membrane: "0.25 0.5 0.5 um" },
  }).with(changes);
}

/** Collective. */
export function physicsOf(scenario: Scenario, trial?: Trial, comm = Comm.world()): KnpEmi {
  const { settings, context } = planOf(scenario, 1, true);
  return openKnpEmi(settings as typeof settings & KnpEmiKeys, settings.time.step, {
    ...context,
    comm,
  }, trial)[0];
}

/** Collective. */
export function takeSteps(physics: KnpEmi, count: number, afterStep: () => void = () => {}): void {
  physics.advance(physics.clock.ahead(count), afterStep);
}

/** The greatest value of a field in the cells, or outside them. Collective. */
export function greatest({ layout: { space } }: KnpEmi, field: Float64Array, inside: boolean) {
  const within = field.filter((_, point) => space.compartments[point] > 0 === inside);
  return space.mesh.comm.max(within.reduce((a, b) => Math.max(a, b), -Infinity));
}
