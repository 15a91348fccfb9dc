/** The `measures` key: further fields of a tissue on linear elements. */
import * as z from "zod";
import type { Mesh } from "../mesh/mesh.ts";
import { dot, Simplex } from "../mesh/simplex.ts";
import { Frame } from "../spaces/frame.ts";
import type { Material } from "../spaces/space.ts";
import type { Monodomain } from "./monodomain/monodomain.ts";
import type { PhysicsState } from "./physics.ts";

export const measuresSchema = z.array(
  z.enum(["peakRate", "timeAbove", "normalSpeed", "extracellularCurrent"]),
);

/** For each element, |σ ∇u|; NaN outside the `materials`. The ghosts of `u` are current. */
function fluxSizes(mesh: Mesh, materials: Material[], u: Float64Array): Float64Array {
  const { corners, tags } = mesh, width = mesh.dimension + 1, simplex = new Simplex(mesh);
  const sizes = new Float64Array(tags.length).fill(NaN);
  for (const material of materials) {
    const frame = new Frame(mesh, material), within = new Set(material.tags);
    for (let element = 0; element < tags.length; element++) {
      if (!within.has(tags[element])) continue;
      const axes = frame.load(element, simplex.load(element));
      let square = 0;
      for (let axis = 0; axis < 3; axis++) {
        let slope = 0;
        for (let c = 0; c < width; c++) {
          slope += u[corners[element * width + c]] * dot(simplex.gradients, 3 * c, axes, 3 * axis);
        }
        square += (material.conductivity[axis] * slope) ** 2;
      }
      sizes[element] = Math.sqrt(square);
    }
  }
  return sizes;
}

/** For each element with one of `tags`, 1/|∇A| in m/s for the activation times A. */
export function normalSpeeds(mesh: Mesh, tags: number[], activation: Float64Array): Float64Array {
  const plain: Material = { tags, capacity: 1, conductivity: [1, 1, 1], key: [] };
  return fluxSizes(mesh, [plain], activation).map((slowness) => 1 / slowness);
}

/** For each owned node, the mean of the finite `values` of the elements around it. */
function atNodes({ corners, dimension, owned }: Mesh, values: Float64Array): Float64Array {
  const sums = new Float64Array(owned), counts = new Int32Array(owned);
  corners.forEach((node, k) => {
    const value = values[Math.floor(k / (dimension + 1))];
    if (node >= owned || !Number.isFinite(value)) return;
    sums[node] += value;
    counts[node]++;
  });
  return sums.map((sum, node) => sum / counts[node]);
}

/** The top of the parabola through three values, if the middle one is highest; or else that one. */
function crest(a: number, b: number, c: number): number {
  return b > a && b > c ? b + (a - c) ** 2 / (8 * (2 * b - a - c)) : b;
}

/** The keys of a scenario that are read here. */
interface Measuring {
  measures?: z.output<typeof measuresSchema>;
  activation: { threshold: number };
}

/**
 * Adds the fields that the scenario's `settings` want to those of `physics`, and to its state.
 * `outside` is its tissues, with their extracellular conductivities if they have any.
 */
export function addMeasures(physics: Monodomain, settings: object, outside: Material[]): void {
  const { measures: wanted, activation } = settings as Measuring;
  if (!wanted?.length) return;
  const { threshold } = activation;
  const { advance, snapshot, save, restore, clock, processor, rate, voltage } = physics;
  const { halo, mesh } = physics.space, tags = outside.flatMap((material) => material.tags);
  const unset = voltage.map((_, point) => physics.carriesMembrane(point) ? 0 : NaN);
  const [peakRate, timeAbove, lastRate, rateBefore] = [0, 1, 2, 3].map(() => unset.slice());
  const firstActivation = unset.fill(NaN);
  const kept = { peakRate, timeAbove, lastRate, rateBefore, firstActivation };
  const follow = (step: number): void => {
    processor.fetch(voltage);
    processor.fetch(rate);
    for (let p = 0; p < voltage.length; p++) {
      const now = voltage[p] - threshold, before = now - step * rate[p];
      const top = Math.max(rate[p], crest(rateBefore[p], lastRate[p], rate[p]));
      if (top > peakRate[p]) peakRate[p] = top;
      rateBefore[p] = lastRate[p];
      lastRate[p] = rate[p];
      if (now >= 0 && before >= 0) timeAbove[p] += step;
      else if (now >= 0 || before >= 0) timeAbove[p] += Math.max(now, before) / Math.abs(rate[p]);
      if (now >= 0 && before < 0 && !(firstActivation[p] >= 0)) {
        firstActivation[p] = clock.time - now / rate[p];
      }
    }
  };
  const withGhosts = (owned: Float64Array): Float64Array => {
    const all = halo.vector();
    all.set(owned);
    return halo.update(all);
  };
  Object.assign(physics, {
    advance(to: number, afterStep: (step: number) => void): void {
      advance.call(physics, to, (step) => {
        follow(step);
        afterStep(step);
      });
    },
    snapshot(): Record<string, Float64Array> {
      const fields = snapshot.call(physics);
      const makers = {
        peakRate: () => peakRate,
        timeAbove: () => timeAbove,
        normalSpeed: () => atNodes(mesh, normalSpeeds(mesh, tags, withGhosts(firstActivation))),
        extracellularCurrent: () =>
          atNodes(mesh, fluxSizes(mesh, outside, withGhosts(fields.extracellular))),
      };
      return { ...fields, ...Object.fromEntries(wanted.map((name) => [name, makers[name]()])) };
    },
    save(deferring?: boolean): PhysicsState {
      const own = save.call(physics, deferring),
        optional = [...own.optional ?? [], ...Object.keys(kept)];
      const copies = Object.entries(kept).map(([name, values]) => [name, values.slice()]);
      return { ...own, arrays: { ...own.arrays, ...Object.fromEntries(copies) }, optional };
    },
    restore(state: PhysicsState): void {
      restore.call(physics, state);
      for (const [name, values] of Object.entries(kept)) values.set(state.arrays[name] ?? values);
    },
  });
}
