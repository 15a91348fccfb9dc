/** The loops of `ffi/opencl/loops.cl`. */
import { RB_GROUP, type RbKernel } from "../bindings/device.ts";
import * as bindings from "../bindings/kernels.ts";
import type { Halo } from "../halo.ts";
import type { Pattern, SolverSettings } from "../matrix.ts";
import type { Exchange, LinearSolver, Loops, Processor, Transfer } from "../processor.ts";
import { Route } from "../route.ts";
import { Mirrors } from "./mirrors.ts";
import { conjugateGradients } from "./solver.ts";

function loopsSource(): string {
  const constants = Object.entries({ ...bindings, RB_GROUP, RB_GLOBAL: "__global" })
    .filter(([name]) => name.startsWith("RB_")).map(([name, value]) => `#define ${name} ${value}`);
  const files = ["kernels/beat.h", "opencl/loops.cl"]
    .map((path) => Deno.readTextFileSync(new URL(`../../../ffi/${path}`, import.meta.url)));
  return [...constants, ...files].join("\n");
}

export class DeviceProcessor extends Mirrors implements Processor {
  readonly #kernel: (name: string) => RbKernel = this.device.program(loopsSource());
  readonly #found = new Int32Array(1);

  readonly loops: Loops = {
    vectorCombine: (n, out, a, x, b, y) => this.loop("combine", n, out, a, x, b, y),
    vectorCombine3: (n, out, a, x, b, y, c, z) => this.loop("combine3", n, out, a, x, b, y, c, z),
    differencesApply: (rows, starts, columns, weights, scale, x, keep, base, out) =>
      this.loop("differences", rows, starts, columns, weights, scale, x, keep, base, out),
    beatsFollow: (n, v, rate, time, step, level, phase, peak, baseline, trough, events, times) => {
      const found = this.#found, state = [phase, peak, baseline, trough];
      if (found[0] > 0) this.store(found.fill(0));
      this.loop("beats", n, v, rate, time, step, level, ...state, events, times, found);
      this.fetch(found);
      this.fetch(events, 4 * found[0]);
      this.fetch(times, 8 * found[0]);
      return found[0];
    },
  };

  /** Queues a kernel with a work item for each of `count` entries. */
  loop(name: string, count: number, ...args: (number | ArrayBufferView)[]): void {
    this.run(this.#kernel(name), count, count, ...args);
  }

  /** Runs a kernel in which each group stores two partial sums in `sums`, and adds those up. */
  reduce(name: string, count: number, arrays: Float64Array[], sums: Float64Array): Float64Array {
    this.run(this.#kernel(name), RB_GROUP * sums.length / 2, count, ...arrays, sums);
    this.fetch(sums);
    for (let k = 2; k < sums.length; k++) sums[k % 2] += sums[k];
    return sums.subarray(0, 2);
  }

  some(given: Int32Array): Transfer {
    const points = given.slice(), packed = new Float64Array(points.length), n = points.length;
    return {
      fetch: (array) => {
        this.loop("gather", n, points, array, packed);
        this.fetch(packed);
        for (let k = 0; k < n; k++) array[points[k]] = packed[k];
      },
      store: (array) => {
        for (let k = 0; k < n; k++) packed[k] = array[points[k]];
        this.store(packed);
        this.loop("scatter", n, points, packed, array);
      },
    };
  }

  exchange(halo: Halo): Exchange {
    const { comm, owned, sources: { ranks, indices } } = halo;
    const shared = this.some(new Route(comm, ranks).send(indices));
    const ghosts = this.some(indices.map((_, ghost) => owned + ghost));
    const begin = (vector: Float64Array): void => {
      shared.fetch(vector);
      halo.begin(vector);
    };
    const end = (vector: Float64Array): void => {
      halo.end(vector);
      ghosts.store(vector);
    };
    const update = (vector: Float64Array): Float64Array => {
      begin(vector);
      end(vector);
      return vector;
    };
    return { begin, end, update };
  }

  /** Always conjugate gradients with Jacobi, which needs no step that is sequential. */
  solver(
    halo: Halo,
    pattern: Pattern,
    values: Float64Array,
    settings: SolverSettings,
  ): LinearSolver {
    return conjugateGradients(this, halo, pattern, values, settings);
  }
}
