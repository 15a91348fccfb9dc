/** The measures by which runs on different meshes are compared. */
import * as z from "zod";
import { InputError } from "../../input/error.ts";
import { suggest } from "../../input/nearest.ts";
import { samplesOf } from "../../spaces/samples.ts";
import type { Monodomain } from "../monodomain/monodomain.ts";
import type { Log, PhysicsState } from "../physics.ts";

export const tracesSchema = z.strictObject({
  /** Cell states to record beside the voltage. */
  states: z.array(z.string()).default([]),
});

/** Stores a state's value at each owned point, or NaN where the cell lacks it. */
function readerOf({ populations }: Monodomain, name: string, key: PropertyKey[]) {
  const holders = populations.flatMap((population) =>
    population.changing.filter(([own]) => own === name).map(([, state]) => ({ population, state }))
  );
  if (holders.length === 0) {
    const names = populations.flatMap(({ changing }) => changing.map(([own]) => own));
    throw new InputError(`is no state of a cell. ${suggest(name, [...new Set(names)])}`, { key });
  }
  return (values: Float64Array): void => {
    values.fill(NaN);
    for (const { population, state } of holders) {
      const { points, states } = population;
      points.forEach((point, cell) => values[point] = states[population.indexOf(cell, state)]);
    }
  };
}

/** Of the voltage and each state: the least, mean and greatest over the nodes, and the probes'. */
export function rangesOf(
  physics: Monodomain,
  states: string[],
  probes: Record<string, number[]>,
): Log {
  const { space, voltage } = physics, { comm } = space.team, values = voltage.slice();
  const samples = samplesOf(space, probes, ["probes"]),
    kinds = ["min", "mean", "max", ...samples.keys()];
  const readers = [
    (values: Float64Array) => values.set(voltage),
    ...states.map((name, k) => readerOf(physics, name, ["traces", "states", k])),
  ];
  const measures = (): number[] => {
    let least = Infinity, most = -Infinity, sum = 0, count = 0;
    for (const value of values) {
      if (Number.isNaN(value)) continue;
      least = Math.min(least, value);
      most = Math.max(most, value);
      sum += value;
      count++;
    }
    const parts = [...samples.values()].map(({ points, weights }) =>
      weights.reduce((total, weight, k) => total + weight * values[points[k]], 0)
    );
    const [total, all, ...sampled] = comm.reduce("sum", Float64Array.of(sum, count, ...parts));
    return [comm.min(least), total / all, comm.max(most), ...sampled];
  };
  return {
    columns: [
      ...kinds.map((kind) => `${kind}_mV`),
      ...states.flatMap((name) => kinds.map((kind) => `${kind}_${name}`)),
    ],
    read: () => readers.flatMap((read) => (read(values), measures())),
  };
}

/** Adds the field `steepestMs`: for each node, the middle of the step with its largest |dV/dt|. */
export function mapSteepest(physics: Monodomain): void {
  const { clock, rate } = physics, steepestMs = rate.map(() => NaN), steepest = rate.map(() => 0);
  const [advance, snapshot] = [physics.advance.bind(physics), physics.snapshot.bind(physics)];
  const [save, restore] = [physics.save.bind(physics), physics.restore.bind(physics)];
  const own = { steepest, steepestMs };
  physics.advance = (to, afterStep) =>
    advance(to, (step) => {
      for (let i = 0; i < rate.length; i++) {
        if (!(Math.abs(rate[i]) > steepest[i])) continue;
        steepest[i] = Math.abs(rate[i]);
        steepestMs[i] = clock.time - step / 2;
      }
      afterStep(step);
    });
  physics.snapshot = () => ({ ...snapshot(), steepestMs });
  physics.save = (): PhysicsState => {
    const { arrays, optional = [], ...rest } = save();
    return {
      ...rest,
      arrays: { ...arrays, ...structuredClone(own) },
      optional: [...optional, ...Object.keys(own)],
    };
  };
  physics.restore = (state) => {
    restore(state);
    for (const [name, values] of Object.entries(own)) values.set(state.arrays[name] ?? values);
  };
}

/** √(Δt Σ (a − b)²), for two traces that have a value every `step` ms. */
export function traceError(a: number[], b: number[], step: number): number {
  return Math.sqrt(step * a.reduce((sum, value, k) => sum + (value - b[k]) ** 2, 0));
}
