/** Gap junctions, which are resistors between cells that touch. */
import * as z from "zod";
import { InputError } from "../../input/error.ts";
import { conductancePerArea } from "../../scenario/quantities.ts";
import { SIDES } from "../../spaces/lagrange/facets.ts";
import { checkedTags } from "../tissue.ts";
import { firstContact, type Layout } from "./layout.ts";

const junction = z.strictObject({
  /** It joins any two of these tags; by default, of all. */
  between: z.array(z.int()).min(2).optional(),
  conductance: conductancePerArea,
});

export const junctionsSchema = z.union([z.array(junction), junction]);

/** Adds ∫ g [φ] [v] over the contacts. Where entries overlap, the last holds. Collective. */
export function addJunctions(
  { contacts, space, tags }: Layout,
  given: z.output<typeof junctionsSchema>,
  matrix: Float64Array,
): void {
  const junctions = [given].flat(), present = tags.flat();
  const keyOf = (k: number): PropertyKey[] => ["gapJunctions", ...Array.isArray(given) ? [k] : []];
  const joined = junctions.map(({ between = present }, k) =>
    new Set(checkedTags(between, present, [...keyOf(k), "between"]))
  );
  const entryOf = (facet: number): number =>
    joined.findLastIndex((own) => SIDES.every((side) => own.has(contacts.tag(facet, side))));
  const bare = firstContact(contacts.where((facet) => entryOf(facet) < 0));
  if (bare) {
    throw new InputError(
      `has nothing for two cells: those ${bare}.\n` +
        "  Give them a conductance, which may be 0 S/m2, or one name if they are one cell.",
      { key: ["gapJunctions"] },
    );
  }
  junctions.forEach(({ conductance }, k) => {
    const own = contacts.where((facet) => entryOf(facet) === k);
    if (space.mesh.comm.sum(own.count) === 0) {
      throw new InputError("joins no cells that touch.", { key: keyOf(k) });
    }
    own.addCoupling(conductance, matrix);
  });
}
