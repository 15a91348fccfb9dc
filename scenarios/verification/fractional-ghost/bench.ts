/** The cases of Wang et al. (2021), in mm and ms. Their u is (V + 80 mV)/100 mV. */
import { type Scenario, scenario, type ScenarioData } from "rheobase";
import type { FractionalMonodomain } from "../../../src/physics/fractional/steps.ts";
import type { MovingElements } from "../../../src/spaces/fractional/space.ts";
import { millivolts } from "../bench/values.ts";
import { Watched } from "../bench/watched.ts";

/** The model of Tests 3 to 5. A conductivity in S/m is K. */
export const test3 = scenario({
  physics: "monodomain",
  method: { space: "fractional-ghost", scheme: "runge-kutta" },
  mesh: { box: "1 1 mm" },
  tissue: {
    cell: "fitzhugh-nagumo",
    parameters: {
      "cell.tau": 0.01,
      "cell.a": 0.25,
      "cell.epsilon": 0.0016875,
      "cell.gamma": 1 / 0.16875,
    },
    conductivity: "0.01 S/m",
    surfaceToVolume: "100 /mm",
    capacitance: "1 uF/cm2",
  },
  activation: { threshold: "-30 mV" },
  time: { end: "1 ms" },
});

/** With a mesh and a grid of spacing `h`, and the paper's step for it. */
export function at(base: Scenario<ScenarioData>, h: number, step = h / 5): Scenario<ScenarioData> {
  const spacing = `${h} mm` as const;
  return base.with({ mesh: { spacing }, method: { spacing }, time: { step: `${step} ms` } });
}

export const disc = (x: number, y: number, radius: number) =>
  ({ from: `${x} ${y} mm`, radius: `${radius} mm` }) as const;

type Field = (x: number, y: number) => number;

/** A run whose fields can be set and read. */
export class Immersed extends Watched {
  declare readonly physics: FractionalMonodomain;

  /** The positions of the owned nodes and the ghosts, in each key frame. */
  get frames(): Float64Array[] {
    return (this.physics.space as MovingElements).motion.frames.map(({ points }) => points);
  }

  /** At the owned nodes, as they were given. */
  valuesOf(field: Field): Float64Array {
    const { owned, points } = this.physics.space.mesh;
    return new Float64Array(owned).map((_, p) => field(points[3 * p], points[3 * p + 1]));
  }

  start(u: Field): this {
    this.physics.voltage.set(this.valuesOf(u).map(millivolts));
    return this;
  }

  setState(state: number, field: Field): void {
    const [cells] = this.physics.populations, values = this.valuesOf(field);
    cells.points.forEach((point, cell) => cells.states[cells.indexOf(cell, state)] = values[point]);
  }

  runTo(end: number): this {
    this.physics.advance(end, () => {});
    return this;
  }

  /** The largest magnitude of a value for each owned node. Collective. */
  largest(values: Float64Array): number {
    const own = values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
    return this.physics.space.team.comm.max(own);
  }

  /** Where u > `level` along a line through the given mesh, in mm from its start. Collective. */
  excited(from: number[], to: number[], level = 0.5): [begin: number, end: number][] {
    const { space, voltage } = this.physics, count = 1000;
    const gap = Math.hypot(to[0] - from[0], to[1] - from[1]) / count;
    const along = (k: number, axis: number): number =>
      from[axis] + k / count * (to[axis] - from[axis]);
    const samples = space.sample(
      Array.from({ length: count + 1 }, (_, k) => [along(k, 0), along(k, 1), 0]),
    );
    const excess = space.team.comm.reduce(
      "sum",
      Float64Array.from(
        samples,
        (own) => own!.weights.reduce((sum, w, k) => sum + w * voltage[own!.points[k]], 0),
      ),
    ).map((mV) => mV - millivolts(level));
    const spans: [number, number][] = [];
    for (let k = 0, begin; k < count; k++) {
      if (excess[k] > 0 === excess[k + 1] > 0) continue;
      const crossing = gap * (k + excess[k] / (excess[k] - excess[k + 1]));
      if (excess[k + 1] > 0) begin = crossing;
      else if (begin !== undefined) spans.push([begin, crossing]);
    }
    return spans;
  }
}
