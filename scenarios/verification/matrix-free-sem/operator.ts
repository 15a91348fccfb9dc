/** Checks 1 and 5: the product, against the assembled matrix. */
import { fileURLToPath } from "node:url";
import { spawnRanks } from "../../../src/cluster/mpirun.ts";
import { cornerWeights, gridBlocks } from "../../../src/mesh/blocks/blocks.ts";
import { latticeOf } from "../../../src/mesh/blocks/lattice.ts";
import { blend } from "../../../src/mesh/blocks/split.ts";
import { Comm } from "../../../src/native/comm.ts";
import { launchedAsRank } from "../../../src/native/runtime.ts";
import { atLeast, atMost, type CheckResult, near } from "../../../src/simulation/verification.ts";
import { Assembled } from "../../../src/spaces/spectral/assembled.ts";
import type { MatrixFree, Mix } from "../../../src/spaces/spectral/operator.ts";
import type { SpectralElements } from "../../../src/spaces/spectral/space.ts";
import {
  boxOf,
  DEGREES,
  MUSCLE,
  noise,
  QUADRATURES,
  scrambledBox,
  spaceOn,
  STRAIGHT,
} from "./bench.ts";

/** The largest size among the owned entries of all ranks. Collective. */
function largest(
  { halo: { comm, owned } }: SpectralElements,
  entry: (point: number) => number,
): number {
  return comm.max(
    Array.from({ length: owned }, (_, p) => Math.abs(entry(p))).reduce((a, b) => Math.max(a, b), 0),
  );
}

/** How far the product is from the assembled matrix's, as a share of that. Collective. */
export function productError(space: SpectralElements, operator: MatrixFree, mix: Mix): number {
  using assembled = new Assembled(operator);
  const { starts, columns } = assembled.pattern,
    values = assembled.values(mix),
    { halo, mesh } = space;
  const x = Float64Array.from(mesh.ids, noise), own = halo.vector().map((_, p) => x[p]);
  const product = operator.apply(halo.vector(), mix, own), expected = halo.vector();
  for (let row = 0; row < halo.owned; row++) {
    for (let k = starts[row]; k < starts[row + 1]; k++) expected[row] += values[k] * x[columns[k]];
  }
  return largest(space, (p) => product[p] - expected[p]) / largest(space, (p) => expected[p]);
}

/** How far apart two elements put a node that they share, in mm. Collective. */
function gapOf({ levels: [{ basis, blocks, nodes }], mesh }: SpectralElements): number {
  const own = blend(blocks.points, 3, cornerWeights(3, basis.nodes.points), 8);
  const gaps = own.map((x, k) => Math.abs(x - mesh.points[3 * nodes[k / 3 | 0] + k % 3]));
  return mesh.comm.max(gaps.reduce((a, b) => Math.max(a, b), 0));
}

/** Collective. */
export function* products(): Generator<CheckResult> {
  const worst = { product: 0, constant: 0, gap: 0 }, ranks = `on ${Comm.world().size} rank(s)`;
  for (const degree of DEGREES) {
    for (const quadrature of QUADRATURES) {
      using space = spaceOn(scrambledBox([4, 4, 3]), { degree, quadrature });
      const { operator } = space.diffusion([MUSCLE]), { halo } = space;
      const flux = operator.apply(halo.vector(), [0, 1], halo.vector().fill(1));
      worst.product = Math.max(worst.product, productError(space, operator, [0.3, 1]));
      worst.constant = Math.max(worst.constant, largest(space, (p) => flux[p]));
      worst.gap = Math.max(worst.gap, gapOf(space));
    }
  }
  yield atMost(1, `the product against the assembled matrix, ${ranks}`, worst.product, 1e-12);
  yield atMost(1, `K 1, ${ranks}`, worst.constant, 1e-13);
  yield atMost(1, `a node's place in its elements, ${ranks} (mm)`, worst.gap, 1e-13);
}

export async function* productsOnTwoRanks(): AsyncGenerator<CheckResult> {
  if (launchedAsRank()) return;
  const job = spawnRanks(2, 1, ["run", fileURLToPath(import.meta.url)], "piped");
  const [{ success }, text] = await Promise.all([job.status, new Response(job.stdout).text()]);
  if (!success) throw new Error(`The products on two ranks failed.\n${text}`);
  yield* JSON.parse(text);
}

export function* masses(): Generator<CheckResult> {
  let volume = 0, lumping = 0;
  for (const degree of DEGREES) {
    using gauss = spaceOn(boxOf([2, 1.5, 0.7], [5, 3, 2]), { degree });
    using lobatto = spaceOn(boxOf([2, 1.5, 0.7], [5, 3, 2]), { degree, quadrature: "lobatto" });
    const { halo } = gauss,
      diagonal = lobatto.diffusion([STRAIGHT]).operator.inverseDiagonal([1, 0]);
    const sums = gauss.diffusion([STRAIGHT]).operator.apply(
      halo.vector(),
      [1, 0],
      halo.vector().fill(1),
    );
    const total = halo.comm.sum(sums.subarray(0, halo.owned).reduce((a, b) => a + b, 0));
    volume = Math.max(volume, Math.abs(total / 2.1 - 1));
    lumping = Math.max(lumping, largest(gauss, (p) => sums[p] * diagonal[p] - 1));
  }
  yield atMost(1, "1ᵀM1 against the volume", volume, 1e-12);
  yield atMost(1, "the Lobatto mass against the Gauss mass's row sums", lumping, 1e-12);
}

export function* nodeCounts(): Generator<CheckResult> {
  const blocks = gridBlocks(Comm.world(), { lengths: [20, 7, 3], cells: [76, 24, 12] }, 1);
  for (const [k, nodes] of [25_025, 187_425, 618_529, 1_449_665].entries()) {
    yield near(
      1,
      `nodes of the paper's slab at degree ${k + 1}`,
      latticeOf(blocks, k + 1).total,
      nodes,
      0,
    );
  }
}

/** The fibres turn, so that every point has a metric of its own. Times are in the benchmark. */
export function* storage(): Generator<CheckResult> {
  const ratios = DEGREES.map((degree) => {
    using space = spaceOn(boxOf([4, 2, 2], [16, 8, 8]), { degree });
    const { operator } = space.diffusion([MUSCLE]), { comm } = space.team;
    using assembled = new Assembled(operator);
    const { starts, columns } = assembled.pattern;
    return comm.sum(12 * columns.length + starts.byteLength) / comm.sum(operator.bytes);
  });
  const growth = Math.min(...ratios.slice(1).map((ratio, k) => ratio / ratios[k]));
  yield atLeast(
    5,
    "compressed rows over the product's data, least growth with the degree",
    growth,
    1,
  );
  yield atLeast(5, "compressed rows over the product's data at degree 4", ratios[3], 10);
}

if (import.meta.main) {
  const rows = [...products()];
  if (Comm.world().rank === 0) console.log(JSON.stringify(rows));
}
