import type { RbHalo } from "./bindings/shim.ts";
import type { Comm } from "./comm.ts";
import { Slot } from "./crossing.ts";
import { aligned } from "./memory.ts";
import { shim } from "./runtime.ts";

/** Where the ghosts come from: entry `indices[g]` on rank `ranks[g]`. */
export interface GhostSources {
  ranks: Int32Array;
  indices: Int32Array;
}

/** The layout of distributed vectors: owned entries, then ghosts. All methods are collective. */
export class Halo implements Disposable {
  readonly #handle: RbHalo;
  readonly #shim = shim();
  readonly ghosts: number;

  constructor(readonly comm: Comm, readonly owned: number, readonly sources: GhostSources) {
    const { ranks, indices } = sources;
    const slot = new Slot<"RbHalo">();
    this.ghosts = ranks.length;
    this.#shim.haloCreate(comm.handle, owned, this.ghosts, ranks, indices, slot);
    this.#handle = slot.handle;
  }

  /** Zeros, with room for the ghosts. */
  vector(): Float64Array {
    return aligned(this.owned + this.ghosts);
  }

  /** Starts to fill the ghosts of a `vector()`, which may be read but not written until `end`. */
  begin(vector: Float64Array): void {
    if (this.comm.size > 1) this.#shim.haloBegin(this.#handle, vector);
  }

  end(vector: Float64Array): void {
    if (this.comm.size > 1) this.#shim.haloEnd(this.#handle, vector);
  }

  update(vector: Float64Array): Float64Array {
    this.begin(vector);
    this.end(vector);
    return vector;
  }

  /** Adds each ghost of a `vector()` to the owned entry that it mirrors. */
  collect(vector: Float64Array): Float64Array {
    this.beginSum(vector);
    this.endSum(vector);
    return vector;
  }

  /** Starts `collect`. The vector must be left alone until `endSum`. */
  beginSum(vector: Float64Array): void {
    if (this.comm.size > 1) this.#shim.haloBeginSum(this.#handle, vector);
  }

  endSum(vector: Float64Array): void {
    if (this.comm.size > 1) this.#shim.haloEndSum(this.#handle, vector);
  }

  /** The layout of vectors that have `width` adjacent entries for each of this one's. */
  widened(width: number): Halo {
    const { ranks, indices } = this.sources, all = new Int32Array(this.ghosts * width);
    return new Halo(this.comm, this.owned * width, {
      ranks: all.map((_, k) => ranks[Math.floor(k / width)]),
      indices: all.map((_, k) => indices[Math.floor(k / width)] * width + k % width),
    });
  }

  /** The solver's global row for each owned entry and ghost. */
  numbering(): Float64Array {
    const numbers = this.vector(), first = this.comm.offsets(this.owned)[this.comm.rank];
    for (let i = 0; i < this.owned; i++) numbers[i] = first + i;
    return this.update(numbers);
  }

  [Symbol.dispose](): void {
    this.#shim.haloDestroy(this.#handle);
  }
}
