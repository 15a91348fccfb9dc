/** A matrix for several fields of one space. A rank's unknowns are one field after another. */
import type { Halo } from "../../native/halo.ts";
import { Matrix, type Pattern } from "../../native/matrix.ts";
import { release } from "../../native/memory.ts";

export interface Block {
  row: number;
  column: number;
  /** For each entry of the pattern. */
  values: Float64Array;
  /** Entries that are zero here are never anything else, and are left out off the diagonal. */
  support?: Float64Array;
}

/** For each field, the owned points at which it is given. Their rows become the identity's. */
export type Held = Int32Array[];

export class BlockMatrix implements Disposable {
  readonly matrix: Matrix;
  /** For each field, the global row of each point and ghost. */
  readonly #numberings: Float64Array[];
  readonly #updaters = new Map<number, (values: Float64Array) => void>();

  /** The rows of `pattern` begin with their diagonal. Held rows of `blocks` change. Collective. */
  constructor(
    private readonly space: { halo: Halo; pattern: Pattern },
    blocks: Block[],
    private readonly held: Held,
  ) {
    const { halo } = space, { comm, ghosts, owned } = halo, fields = held.length;
    const first = comm.offsets(fields * owned)[comm.rank];
    const numbering = new Float64Array(fields * (owned + ghosts));
    this.#numberings = held.map((_, field) => {
      const own = halo.vector();
      for (let point = 0; point < owned; point++) own[point] = first + field * owned + point;
      halo.update(own);
      numbering.set(own.subarray(0, owned), field * owned);
      numbering.set(own.subarray(owned), fields * owned + field * ghosts);
      return own;
    });
    blocks.forEach((block) => this.#hold(block));
    const [pattern, values] = this.#joined(blocks);
    const layout = { comm, owned: fields * owned, numbering: () => numbering };
    this.matrix = new Matrix(layout, pattern, values);
    release(pattern.starts, pattern.columns, values, numbering);
  }

  /** Gives a block new values, in place. Collective. */
  update(block: Block): void {
    const { row, column } = block, { halo, pattern } = this.space;
    const name = row * this.held.length + column;
    if (!this.#updaters.has(name)) {
      const updater = this.matrix.updater(pattern, row * halo.owned, this.#numberings[column]);
      this.#updaters.set(name, updater);
    }
    this.#hold(block);
    this.#updaters.get(name)!(block.values);
  }

  [Symbol.dispose](): void {
    this.matrix[Symbol.dispose]();
  }

  #hold({ row, column, values }: Block): void {
    const { starts } = this.space.pattern;
    for (const point of this.held[row]) {
      values.fill(0, starts[point], starts[point + 1]);
      values[starts[point]] = Number(row === column);
    }
  }

  #joined(blocks: Block[]): [Pattern, Float64Array] {
    const { halo: { owned, ghosts }, pattern } = this.space, fields = this.held.length;
    const most = blocks.length * pattern.columns.length,
      starts = new Int32Array(fields * owned + 1);
    const columns = new Int32Array(most), joined = new Float64Array(most);
    for (let field = 0, count = 0; field < fields; field++) {
      const own = blocks.filter(({ row }) => row === field);
      for (let point = 0; point < owned; starts[field * owned + ++point] = count) {
        for (const { column, values, support } of own) {
          const near = column * owned, far = (fields - 1) * owned + column * ghosts;
          for (let k = pattern.starts[point]; k < pattern.starts[point + 1]; k++) {
            const other = pattern.columns[k];
            if (support && support[k] === 0 && other !== point) continue;
            columns[count] = other + (other < owned ? near : far);
            joined[count++] = values[k];
          }
        }
      }
    }
    return [{ starts, columns }, joined];
  }
}

/**
 * Keeps a matrix symmetric when its `held` rows go, by clearing their columns. That changes no
 * solution whose held values are zero. Collective.
 */
export function clearColumns(
  { halo, pattern: { columns } }: { halo: Halo; pattern: Pattern },
  values: Float64Array,
  held: Int32Array,
): Float64Array {
  const isHeld = halo.vector();
  for (const point of held) isHeld[point] = 1;
  halo.update(isHeld);
  for (let k = 0; k < columns.length; k++) if (isHeld[columns[k]]) values[k] = 0;
  return values;
}
