/**
 * The speed of a wave along a cable. With distance measured in units of √D, where D = σ/(χ Cm),
 * it depends only on the cell model, the method and the spacing in those units, which is in √ms.
 */
import type { CellStepper } from "../../cells/stepper.ts";
import { RunError } from "../../input/error.ts";
import { boxMesh } from "../../mesh/box.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { remembered } from "../../native/cache.ts";
import { Comm, type Team } from "../../native/comm.ts";
import type { Context } from "../../scenario/context.ts";
import { p1 } from "../../spaces/p1/space.ts";
import type { Material, Sample, Space } from "../../spaces/space.ts";
import type { Physics } from "../physics.ts";
import { Monodomain } from "./monodomain.ts";
import type { TimeScheme } from "./scheme.ts";

/** In √ms. A cable this fine has converged, and a finer one would only take longer. */
export const FINE = 0.125;

export interface Cable {
  stepper: CellStepper;
  spacing: number;
  step: number;
  /** Tells this way of opening a space from all others, for the cache. */
  method: string;
  openSpace?(mesh: Mesh, team: Team): Space;
  scheme?: TimeScheme;
  /** In place of those, for a method that steps in no space: its physics on a line, with D = 1. */
  open?(length: number, cells: number, context: Context): Physics;
}

/**
 * In √ms, and in cells where that is longer: the stimulated end, and where the wave is timed. A
 * cardiac front is about 0.5 √ms thick and moves 2 √ms in a ms.
 */
const MARKS = [[4, 3], [16, 10], [28, 18], [34, 22]];
/** It lifts the stimulated end by 100 mV. */
const PULSE = { current: { value: 50, unit: "uA/uF" as const }, duration: 2 };
/** A point counts as reached this many mV above its start; and a wave as blocked after this ms. */
const RISE = 40, PATIENCE = 400;

function monodomainOn(cable: Cable, cells: number, context: Context): Physics {
  const { stepper, spacing, step, openSpace, scheme } = cable;
  const space = openSpace!(boxMesh(context.comm, [cells * spacing], [cells]), context);
  const materials: Material[] = [{ tags: [0], capacity: 1, conductivity: [1, 1, 1], key: [] }];
  const patches = [{ tags: [0], stepper, surfaceToVolume: 1, capacitance: 1 }], prefix = "cable_";
  const own = scheme?.open?.({ space, materials, patches, step, prefix });
  return new Monodomain(
    space,
    own?.diffusion ?? space.diffusion(materials),
    own?.patches ?? patches,
    { step, diffusion: "auto", prefix },
    context,
  );
}

function measure(given: Cable): number {
  const { spacing } = given;
  const [stimulated, near, far, cells] = MARKS.map(([length, fewest]) =>
    Math.max(fewest, Math.round(length / spacing))
  );
  const context: Context = { comm: Comm.self(), threads: 1, path: (path) => path, warn() {} };
  using cable = given.open?.(cells * spacing, cells, context) ??
    monodomainOn(given, cells, context);
  cable.stimulate({ box: { from: [0], to: [stimulated * spacing] }, ...PULSE }, []);
  const { clock, rate, space, voltage } = cable, level = voltage[0] + RISE;
  const samples = space.sample([[near * spacing, 0, 0], [far * spacing, 0, 0]]);
  const nearest = ({ points, weights }: Sample) => points[weights.indexOf(Math.max(...weights))];
  const points = samples.map((sample) => nearest(sample!)), arrivals: number[] = [];
  const watch = (): void => {
    const point = points[arrivals.length];
    if (voltage[point] >= level) arrivals.push(clock.time - (voltage[point] - level) / rate[point]);
  };
  while (arrivals.length < 2 && clock.time < PATIENCE) cable.advance(clock.ahead(50), watch);
  return arrivals.length < 2 ? 0 : (far - near) * spacing / (arrivals[1] - arrivals[0]);
}

/** In √ms per ms; 0 if no wave arrives. */
export function cableSpeed(cable: Cable): number {
  const { stepper, spacing, step, method } = cable;
  const ingredients = [stepper.identity, JSON.stringify([spacing, step, method, MARKS, PULSE])];
  return remembered("cable", ingredients, () => {
    try {
      return measure(cable);
    } catch (error) {
      // A model that breaks down does so in the run itself too, with a place that the user knows.
      if (error instanceof RunError) return 0;
      throw error;
    }
  });
}

/** The speed that refinement tends to. For ten Tusscher's model it is good to 0.1%. */
export function convergedSpeed(stepper: CellStepper): number {
  return cableSpeed({
    stepper,
    spacing: FINE,
    step: Math.min(0.01, stepper.longestStep / 2),
    method: "converged",
    openSpace: (mesh, team) => p1.open(mesh, { mass: "blended" }, team),
  });
}
