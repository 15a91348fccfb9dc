/** Sum-at-owner, over the nodes that ranks share. `Halo.update` is its converse, copy-to-others. */
import { positionsWhere } from "../../mesh/mesh.ts";
import { Halo } from "../../native/halo.ts";
import { release } from "../../native/memory.ts";

/** Its own small vector travels, so that the owners' values can be computed meanwhile. Collective. */
export class Traces implements Disposable {
  /** The owned nodes of which another rank has a copy. */
  readonly shared: Int32Array;
  /** To be filled before `begin`, with a value for each of this rank's copies. */
  readonly outgoing: Float64Array;
  readonly #halo: Halo;
  readonly #values: Float64Array;

  constructor(private readonly whole: Halo) {
    const { comm, owned, sources } = whole, marks = whole.vector().fill(1, owned);
    whole.collect(marks);
    this.shared = positionsWhere(owned, (node) => marks[node] > 0);
    this.shared.forEach((node, place) => marks[node] = place);
    const indices = new Int32Array(whole.update(marks).subarray(owned));
    release(marks);
    this.#halo = new Halo(comm, this.shared.length, { ranks: sources.ranks, indices });
    this.#values = this.#halo.vector();
    this.outgoing = this.#values.subarray(this.shared.length);
  }

  begin(): void {
    this.#halo.beginSum(this.#values.fill(0, 0, this.shared.length));
  }

  /** Adds what has arrived for each node to `owned`, times `scale` and any `factors`. */
  end(owned: Float64Array, scale = 1, factors?: Float64Array): void {
    const { shared } = this, arrived = this.#values;
    this.#halo.endSum(arrived);
    for (let k = 0; k < shared.length; k++) {
      owned[shared[k]] += scale * (factors ? factors[shared[k]] : 1) * arrived[k];
    }
  }

  /** Adds the copies in a vector to their owners, and returns its owned part. */
  sum(vector: Float64Array): Float64Array {
    const { owned } = this.whole;
    this.outgoing.set(vector.subarray(owned));
    this.begin();
    this.end(vector);
    return vector.subarray(0, owned);
  }

  [Symbol.dispose](): void {
    this.#halo[Symbol.dispose]();
  }
}
