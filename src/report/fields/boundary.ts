/** The boundary of a mesh that is too large to hold, in two passes and five bytes for a node. */
import { release } from "../../native/memory.ts";

/** Simplices of `width` corners, which may be gone through many times. */
export interface Simplices {
  width: number;
  eachPiece(visit: (corners: Float64Array | Int32Array) => void): void;
}

function mix(word: number): number {
  word = Math.imul(word ^ word >>> 16, 0x45d9f3b);
  word = Math.imul(word ^ word >>> 16, 0x45d9f3b);
  return word ^ word >>> 16;
}

/** Those whose corners are all in `set`. */
export function within(simplices: Simplices, set: Uint8Array): Simplices {
  const { width } = simplices;
  const eachPiece: Simplices["eachPiece"] = (visit) =>
    simplices.eachPiece((corners) => {
      const kept = new Int32Array(corners.length);
      let end = 0;
      for (let at = 0; at < corners.length; at += width) {
        let inside = 1;
        for (let k = 0; k < width; k++) inside &= set[kept[end + k] = corners[at + k]];
        end += inside * width;
      }
      visit(kept.subarray(0, end));
      release(kept);
    });
  return { width, eachPiece };
}

/**
 * Each face's hash is added without carry at its corners. An inner face comes twice and cancels,
 * so what is left is not zero on the boundary alone.
 */
function signatures(mesh: Simplices, nodes: number): Int32Array {
  const { width } = mesh, sums = new Int32Array(nodes);
  mesh.eachPiece((corners) => {
    for (let at = 0; at < corners.length; at += width) {
      const a = corners[at] | 0, b = corners[at + 1] | 0, c = corners[at + 2] | 0;
      const d = width === 4 ? corners[at + 3] | 0 : -1;
      const p = mix(a + 1), q = mix(b + 1), r = mix(c + 1), s = mix(d + 1), all = p + q + r + s | 0;
      // The faces opposite each corner.
      const fa = mix(all - p), fb = mix(all - q), fc = mix(all - r), fd = d < 0 ? 0 : mix(all - s);
      sums[a] ^= fb ^ fc ^ fd;
      sums[b] ^= fa ^ fc ^ fd;
      sums[c] ^= fa ^ fb ^ fd;
      if (d >= 0) sums[d] ^= fa ^ fb ^ fc;
    }
  });
  return sums;
}

/** A set of faces, from which one that is added again drops out. Each is listed at its least corner. */
class LoneFaces {
  /** Where each node's list starts. An entry is the next one's position, and two more corners. */
  readonly #heads: Int32Array;
  #entries = new Int32Array(3 << 10);
  #end = 3;
  #free = 0;
  #count = 0;

  constructor(nodes: number) {
    this.#heads = new Int32Array(nodes);
  }

  /** A segment repeats its second corner. */
  toggle(a: number, b: number, c: number): void {
    const least = Math.min(a, b, c), most = Math.max(a, b, c), middle = a + b + c - least - most;
    const heads = this.#heads, entries = this.#entries;
    for (let at = heads[least], before = 0; at; before = at, at = entries[at]) {
      if (entries[at + 1] !== middle || entries[at + 2] !== most) continue;
      if (before) entries[before] = entries[at];
      else heads[least] = entries[at];
      entries[at] = this.#free;
      this.#free = at;
      this.#count--;
      return;
    }
    const at = this.#take();
    this.#entries[at] = heads[least];
    this.#entries[at + 1] = middle;
    this.#entries[at + 2] = most;
    heads[least] = at;
    this.#count++;
  }

  /** The corners of all, after which the set is spent. */
  drain(width: number): Int32Array {
    const heads = this.#heads, entries = this.#entries;
    const corners = new Int32Array(width * this.#count);
    for (let node = 0, end = 0; node < heads.length; node++) {
      for (let at = heads[node]; at; at = entries[at]) {
        corners[end++] = node;
        for (let k = 1; k < width; k++) corners[end++] = entries[at + k];
      }
    }
    release(heads, entries);
    return corners;
  }

  #take(): number {
    const at = this.#free || this.#end;
    if (this.#free) this.#free = this.#entries[at];
    else if ((this.#end += 3) > this.#entries.length) {
      this.#entries = new Int32Array(this.#entries.buffer.transfer(8 * this.#entries.length));
    }
    return at;
  }
}

/** The faces that belong to one tetrahedron only, or the edges that belong to one triangle. */
export function boundaryOf(mesh: Simplices, nodes: number): Simplices {
  const { width } = mesh, sums = signatures(mesh, nodes), outer = new Uint8Array(nodes);
  for (let node = 0; node < nodes; node++) outer[node] = Number(sums[node] !== 0);
  release(sums);
  const faces = new LoneFaces(nodes);
  mesh.eachPiece((corners) => {
    for (let at = 0; at < corners.length; at += width) {
      const a = corners[at] | 0, b = corners[at + 1] | 0, c = corners[at + 2] | 0;
      if (width === 3) {
        if (outer[a] & outer[b]) faces.toggle(a, b, Math.max(a, b));
        if (outer[a] & outer[c]) faces.toggle(a, c, Math.max(a, c));
        if (outer[b] & outer[c]) faces.toggle(b, c, Math.max(b, c));
        continue;
      }
      const d = corners[at + 3] | 0;
      if (outer[a] & outer[b] & outer[c]) faces.toggle(a, b, c);
      if (outer[a] & outer[b] & outer[d]) faces.toggle(a, b, d);
      if (outer[a] & outer[c] & outer[d]) faces.toggle(a, c, d);
      if (outer[b] & outer[c] & outer[d]) faces.toggle(b, c, d);
    }
  });
  release(outer);
  const corners = faces.drain(width - 1);
  return { width: width - 1, eachPiece: (visit) => visit(corners) };
}
