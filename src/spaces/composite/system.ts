/** The conductance matrix of a composite mesh, with its network and its held nodes. */
import type { Composite, Field } from "./composite.ts";
import { indexOf } from "./links.ts";
import { clearAt, loops } from "./loops.ts";
import type { ReducedNetwork } from "./network.ts";
import { assemble, bandOf } from "./stencil.ts";
import { linksOf } from "./ties.ts";

export interface Conductivities {
  /** The tensors of each grid's voxels. */
  fine: Float64Array;
  coarse: Float64Array;
}

/** All methods are collective. */
export class System {
  /** K^L with the network's D_s, and K_out. */
  readonly matrices: Record<"fine" | "coarse", Float64Array>;
  readonly coupling?: ReturnType<typeof linksOf>;
  readonly #spans: Record<"fine" | "coarse", Int32Array>;

  /** `held` are places in a field. */
  constructor(
    readonly composite: Composite,
    tensors: Conductivities,
    readonly held: Int32Array,
    readonly network?: ReducedNetwork,
  ) {
    const { fine: { grid, side }, coarse: outer, crew } = composite;
    const fine = assemble(grid, side, tensors.fine), diagonal = bandOf(grid, fine);
    const coarse = assemble(outer.grid, outer.side, tensors.coarse);
    network?.ties.to.forEach((node, tie) => diagonal[indexOf(node)] -= network.ties.weights[tie]);
    grid.shareAll(diagonal);
    this.matrices = { fine, coarse };
    this.#spans = {
      fine: grid.spans(diagonal),
      coarse: outer.grid.spans(bandOf(outer.grid, coarse)),
    };
    this.coupling = network && linksOf(crew, network.ties);
  }

  /** How long a field is. */
  get size(): number {
    return this.composite.size + (this.network?.size ?? 0);
  }

  field(): Field {
    return this.composite.field(new Float64Array(this.size));
  }

  /**
   * The current that must enter each node to keep up a potential that `constrain` has seen. `out`
   * must be zero wherever there is no node.
   */
  currents(potential: Field, out: Field): Field {
    const { composite, coupling, network } = this;
    for (const part of ["fine", "coarse"] as const) {
      const spans = this.#spans[part], { shape, crew: { threads } } = composite[part].grid;
      const matrix = this.matrices[part];
      loops().stencilApply(
        shape,
        spans.length / 2,
        spans,
        matrix,
        potential[part],
        out[part],
        threads,
      );
    }
    network?.apply(potential.network, out.network);
    coupling?.toVoxels.add(potential.network, out.fine);
    coupling?.toNetwork.add(potential.fine, out.network);
    return composite.fold(out);
  }

  /** The same, but zero at the held nodes, which have no equation. */
  apply(potential: Field, out: Field): Field {
    clearAt(this.held, this.currents(potential, out).all);
    return out;
  }
}
