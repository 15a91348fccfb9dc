/** The same matrices stored as compressed rows: the baseline that the product is measured against. */
import { Halo } from "../../native/halo.ts";
import { Matrix, type Pattern } from "../../native/matrix.ts";
import { slopesAt, valuesAt } from "./basis.ts";
import type { Accuracy, Solve } from "./krylov.ts";
import { Metric } from "./metric.ts";
import type { MatrixFree, Mix } from "./operator.ts";
import { type Overlap, overlapOf } from "./overlap.ts";

/** Each row begins with its diagonal. */
function patternOf({ nodes, ids }: Overlap, size: number, owned: number): Pattern {
  const heads = new Int32Array(ids.length).fill(-1), links = new Int32Array(nodes.length);
  nodes.forEach((node, k) => [links[k], heads[node]] = [heads[node], k]);
  const starts = new Int32Array(owned + 1), seen = new Int32Array(ids.length);
  const walk = (columns?: Int32Array): void => {
    seen.fill(-1);
    for (let row = 0, at = 0; row < owned; starts[++row] = at) {
      seen[row] = row;
      if (columns) columns[at] = row;
      at++;
      for (let k = heads[row]; k >= 0; k = links[k]) {
        for (let j = k - k % size, end = j + size; j < end; j++) {
          if (seen[nodes[j]] === row) continue;
          seen[nodes[j]] = row;
          if (columns) columns[at] = nodes[j];
          at++;
        }
      }
    }
  };
  walk();
  const columns = new Int32Array(starts[owned]);
  walk(columns);
  return { starts, columns };
}

export class Assembled implements Disposable {
  /** It has more ghosts than the level's. */
  readonly halo: Halo;
  readonly pattern: Pattern;
  readonly #overlap: Overlap;

  /** Collective. */
  constructor(private readonly operator: MatrixFree) {
    const { level } = operator, { comm, owned } = level.halo;
    this.#overlap = overlapOf(level);
    this.halo = new Halo(comm, owned, this.#overlap.ghosts);
    this.pattern = patternOf(this.#overlap, level.basis.size, owned);
  }

  /** The entries of a matrix, from each element's dense one. */
  values([mass, stiffness]: Mix): Float64Array {
    const { level: { basis }, medium } = this.operator, { blocks, nodes, ids } = this.#overlap;
    const { starts, columns } = this.pattern,
      { size, rule } = basis,
      weights = basis.weightsOf(rule);
    const [shapes, slopes] = [valuesAt, slopesAt].map((at) =>
      Float64Array.from(rule.points.flatMap((x) => at(basis.nodes.points, x)))
    );
    const metric = new Metric(blocks, basis, medium), dense = new Float64Array(size * size);
    const values = new Float64Array(columns.length), entries = new Int32Array(ids.length);
    for (let first = 0; first < nodes.length; first += size) {
      const factors = metric.load(first / size).map((x, k) => x * weights[k / metric.width | 0]);
      basis.loops.elementMatrix(shapes, slopes, factors, mass, stiffness, dense);
      for (let i = 0; i < size; i++) {
        const row = nodes[first + i];
        if (row >= this.halo.owned) continue;
        for (let k = starts[row]; k < starts[row + 1]; k++) entries[columns[k]] = k;
        for (let j = 0; j < size; j++) values[entries[nodes[first + j]]] += dense[i * size + j];
      }
    }
    return values;
  }

  /** PETSc's conjugate gradients with BoomerAMG. It assembles again when the mix changes. Collective. */
  solver(
    usual: Mix,
    { relative, absolute }: Accuracy,
    prefix?: string,
  ): { solve: Solve } & Disposable {
    const matrix = new Matrix(this.halo, this.pattern, this.values(usual));
    const update = matrix.updater(this.pattern);
    const solver = matrix.solver({
      method: "cg",
      preconditioner: "boomeramg",
      relative,
      absolute,
      prefix,
    });
    let held = `${usual}`;
    return {
      solve: (mix, b, x) => {
        if (held !== (held = `${mix}`)) update(this.values(mix));
        return solver.solve(b, x);
      },
      [Symbol.dispose]() {
        solver[Symbol.dispose]();
        matrix[Symbol.dispose]();
      },
    };
  }

  [Symbol.dispose](): void {
    this.halo[Symbol.dispose]();
  }
}
