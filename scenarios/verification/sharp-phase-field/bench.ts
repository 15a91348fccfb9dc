/** The schemes of Buzzard et al. (2008), and a way to their operators. */
import type { Scenario, ScenarioData } from "rheobase";
import type { Comm } from "../../../src/native/comm.ts";
import type { SplitMonodomain } from "../../../src/physics/sharp-phase-field/split.ts";
import type { PhaseSpace } from "../../../src/spaces/sharp-phase-field/space.ts";
import strip from "../../sharp-phase-field-strip.ts";
import { PASSIVE } from "../bench/passive.ts";
import { Watched } from "../bench/watched.ts";

export const SCHEMES = {
  "full": { wall: "full" },
  "snapped": { wall: "snapped" },
  "diffuse, averaged": { wall: "diffuse" },
  "diffuse, at 0 mV": { wall: "diffuse", exterior: "0 mV" },
  "diffuse, at rest": { wall: "diffuse", exterior: "-94 mV" },
  "centred": { wall: "centred" },
} as const;

export const SHARP = ["full", "snapped"] as const;

/** The strip without its hole or any current. Its conductivities in S/m are diffusivities. */
export const passive: Scenario<ScenarioData> = strip.with({
  mesh: { regions: null },
  tissue: { cell: PASSIVE, region: null },
  stimuli: [],
  probes: { inner: null, outer: null },
  time: { step: null },
});

/** All methods are collective. */
export class Opened extends Watched {
  declare readonly physics: SplitMonodomain;
  readonly space: PhaseSpace;

  constructor(scenario: Scenario<ScenarioData>, comm?: Comm) {
    super(scenario, comm);
    this.space = this.physics.space as PhaseSpace;
  }

  /** A vector with a field's values at the nodes. */
  vector(field: (x: number, y: number, z: number, id: number) => number): Float64Array {
    const { halo, mesh: { ids, points } } = this.space;
    return halo.vector().map((_, p) =>
      field(points[3 * p], points[3 * p + 1], points[3 * p + 2], ids[p])
    );
  }

  /** Stores M x. */
  product(x: Float64Array, out: Float64Array = this.space.halo.vector()): Float64Array {
    this.physics.operator.apply(out, 0, x, 1, this.space.halo.update(x));
    return out;
  }
}
