/** The muscle: its cells, and the current that flows inside them. */
import { kernels } from "../../native/kernels.ts";
import type { Heart, Spread } from "../../spaces/composite/heart.ts";
import { combined, type Domains } from "../conductor.ts";
import type { Patch } from "../membrane.ts";
import { Cells, type CellsContext } from "./cells.ts";
import { predictedShare, type Steps } from "./steps.ts";

/** All methods are collective. */
export class Myocardium {
  readonly cells: Cells;
  /** For each owned node, χ Cm times its volume, in µF. */
  readonly capacities: Float64Array;
  readonly #spread: Spread;
  readonly #inside: Float64Array;
  readonly #share: number;

  constructor(
    readonly heart: Heart,
    domains: Domains[],
    patches: Patch[],
    steps: Steps,
    context: CellsContext,
  ) {
    const { mesh, team } = heart, capacities = this.capacities = new Float64Array(mesh.owned);
    for (const { material: { tags, capacity } } of domains) {
      heart.mass(tags).forEach((volume, node) => capacities[node] += capacity * volume);
    }
    const { halo } = this.#spread = heart.spread(combined(domains, (inside) => inside), capacities);
    this.#inside = halo.vector();
    const points = { halo, mesh, team, pointsIn: (tags: number[]) => heart.pointsIn(tags) };
    this.cells = new Cells(points, patches, steps.cellStep, context);
    this.#share = predictedShare(
      steps,
      domains.flatMap(({ inside, outside }) =>
        inside.map((own, axis) => own / (own + outside[axis]))
      ),
    );
  }

  /** Sets the cells' drive to −C⁻¹Kᵢ (V + φ), given the `potential` of the last solve. */
  diffuse(potential: Float64Array): void {
    const { voltage, anchor, drive } = this.cells,
      share = this.#share,
      { halo, apply } = this.#spread,
      inside = this.#inside,
      { threads } = this.heart.team;
    kernels().vectorCombine3(
      halo.owned,
      inside,
      1 - share,
      voltage,
      share,
      anchor,
      1,
      potential,
      threads,
    );
    apply(drive, 0, inside, 1, halo.update(inside));
  }

  /** Stores −Kᵢ V at the heart's nodes of the fine grid, for a solve. */
  storeSources(fine: Float64Array): void {
    const { cells: { voltage, anchor, drive }, capacities } = this, { halo, apply } = this.#spread;
    anchor.set(voltage);
    this.#inside.set(voltage);
    apply(drive, 0, voltage, 1, halo.update(this.#inside));
    for (let node = 0; node < drive.length; node++) drive[node] *= capacities[node];
    this.heart.toFine.copy(drive, fine);
  }
}
