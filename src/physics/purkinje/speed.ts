/** The speed of a wave along one straight fibre, for choosing it and for judging the elements. */
import { brief, InputError } from "../../input/error.ts";
import { subdivide } from "../../mesh/network/network.ts";
import { Comm } from "../../native/comm.ts";
import { Conduction, type ConductionSettings } from "./conduction.ts";
import { capacityOf, type FibreMaterial } from "./material.ts";
import { nodesWithin } from "./stimuli.ts";

export type Trial = Pick<ConductionSettings, "stepper" | "material" | "step"> & { spacing: number };

export const NO_OUTLETS = { nodes: new Int32Array(0), conductances: new Float64Array(0) };

/** The fibre's nodes, in units of the spread. */
const STATIONS = [0, 7, 13, 20];
/** In ms. A wave that has not arrived by then is not coming. */
const PATIENCE = 40;
/** The wave is timed where it has risen by this many mV. */
const RISE = 45;
/** The share by which a speed may be off without a warning. */
const TOLERATED = 0.05;
/** Elements of this share of the spread, with steps of this many ms, follow any upstroke. */
const AMPLE = { spacing: 1 / 8, step: 0.01 };

/** The distance in mm that a voltage spreads in 1 ms. */
function spreadOf(material: FibreMaterial): number {
  return Math.sqrt(material.conductivity / capacityOf(material));
}

/** In mm/ms, or 0 if no wave travels. For one rank alone. */
export function speedOf({ spacing, ...trial }: Trial): number {
  const { material, step, stepper } = trial;
  const unit = spreadOf(material);
  // Whole elements, so that they are as long as those of the network.
  const xs = STATIONS.map((at, k) => spacing * Math.max(4 * k, Math.round(at * unit / spacing)));
  const fibre = subdivide({
    points: Float64Array.from(xs.flatMap((x) => [x, 0, 0])),
    edges: Int32Array.of(0, 1, 1, 2, 2, 3),
  }, spacing);
  using conduction = new Conduction(
    { ...fibre, radii: new Float64Array(fibre.edges.length / 2).fill(1) },
    { ...trial, outlets: NO_OUTLETS, solver: "direct", substeps: 1 },
    { comm: Comm.self(), threads: 1 },
  );
  const { voltage, rate, layout } = conduction, level = stepper.model.states[0].initial + RISE;
  conduction.ghosts.stimulate({ duration: 1 }, nodesWithin(fibre, [0], xs[1] / 2.5), 70);
  const arrivals: number[] = [];
  for (let n = 0; n * step < PATIENCE && arrivals.length < 2; n++) {
    conduction.advance(n * step, step);
    const site = layout.siteOf[arrivals.length + 1], above = voltage[site] - level;
    if (above >= 0) arrivals.push((n + 1) * step - above / rate[site]);
  }
  // Cells that fire by themselves do so all at once, which is no wave.
  return arrivals[1] - arrivals[0] > 2 * step ? (xs[2] - xs[1]) / (arrivals[1] - arrivals[0]) : 0;
}

/** The material whose surface-to-volume ratio gives `velocity`. For one rank alone. */
export function calibrated(trial: Trial, velocity: number): FibreMaterial {
  let { material } = trial;
  for (let round = 0; round < 8; round++) {
    const speed = speedOf({ ...trial, material });
    if (Math.abs(speed / velocity - 1) < 0.002) return material;
    if (speed === 0) break;
    const surfaceToVolume = Number(brief(material.surfaceToVolume * (speed / velocity) ** 2));
    material = { ...material, surfaceToVolume };
  }
  throw new InputError(
    `of ${brief(velocity)} m/s cannot be reached: no such wave of ${trial.stepper.model.name} ` +
      `travels on elements of ${brief(trial.spacing)} mm. ` +
      "Shorten purkinje.spacing, or give purkinje.surfaceToVolume.",
    { key: ["purkinje", "velocity"] },
  );
}

/** What to tell the user, if the elements or the step are too long. For one rank alone. */
export function speedWarning(trial: Trial): string | undefined {
  const { spacing, step, stepper, material } = trial;
  if (spacing <= AMPLE.spacing * spreadOf(material) && step <= AMPLE.step) return undefined;
  const speed = speedOf(trial), advice = "Shorten purkinje.spacing or time.step.";
  const setting = `elements of ${brief(spacing)} mm and steps of ${brief(step)} ms`;
  if (speed === 0) {
    return `No wave of ${stepper.model.name} travels along a trial fibre with ${setting}. ${advice}`;
  }
  const error = speed / speedOf({ ...trial, spacing: spacing / 4, step: step / 4 }) - 1;
  if (Math.abs(error) <= TOLERATED) return undefined;
  return `With ${setting}, waves in the network are about ${brief(100 * Math.abs(error), 2)}% ` +
    `too ${error < 0 ? "slow" : "fast"}. ${advice}`;
}
