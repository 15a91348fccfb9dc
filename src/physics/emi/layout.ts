/** Which elements are cells and which lie between them, and so where the membranes are. */
import * as z from "zod";
import { cellSchema } from "../../cells/settings.ts";
import { InputError } from "../../input/error.ts";
import { globalTags } from "../../mesh/mesh.ts";
import { type MeshSettings, openMesh } from "../../mesh/open.ts";
import { release } from "../../native/memory.ts";
import type { Context } from "../../scenario/context.ts";
import { formatPoint, tags } from "../../scenario/shapes.ts";
import type { Degree } from "../../spaces/lagrange/element.ts";
import { type Facets, INNER, OUTER } from "../../spaces/lagrange/facets.ts";
import { LagrangeSpace, type Region } from "../../spaces/lagrange/space.ts";
import { firstIsland } from "../../spaces/pieces.ts";
import { checkedTags } from "../tissue.ts";

/** What `method.space` calls the doubled elements. */
export const SPACE = "lagrange";

export const spaceKeys = { space: z.string().optional(), degree: z.literal([1, 2]).default(1) };

/** Each tag is a cell of its own, but all that share a `name` are one. */
export const cellKeys = { region: tags, name: z.string().min(1).optional(), cell: cellSchema };

export interface LayoutSettings {
  mesh: MeshSettings;
  method: { degree: Degree };
  extracellular: { region: number | number[] };
  cells: { region: number | number[]; name?: string }[];
}

/** The number of the region and of the compartment outside the cells. Entry k of `cells` is k + 1. */
export const OUTSIDE = 0;

export interface Layout {
  space: LagrangeSpace;
  /** The tags of each region. */
  tags: number[][];
  /** For each entry of `cells`. Their inner side is the cell's. */
  membranes: Facets[];
  /** Between one cell and another. */
  contacts: Facets;
  /** The point outside the cells with the lowest number, on the rank that owns it. */
  anchor: Int32Array;
  mesh: MeshSettings;
}

/** In mm: a mesh of cells that spans less is suspected of a wrong unit. */
export const NARROWEST = 1e-4;

/** For each region, the compartment of each of its tags. */
export function regionsOf(
  { extracellular, cells }: Pick<LayoutSettings, "extracellular" | "cells">,
  present: number[],
): Region[] {
  const compartments = new Map<string | number, number>(), claimed = new Set<number>();
  const regions = [{ ...extracellular, name: undefined }, ...cells].map(({ region, name }, k) => {
    const key = k === OUTSIDE ? ["extracellular", "region"] : ["cells", k - 1, "region"];
    return new Map(
      checkedTags(region, present, key).map((tag) => {
        if (claimed.has(tag)) {
          throw new InputError(`has the tag ${tag}, as another region does.`, { key });
        }
        claimed.add(tag);
        if (k === OUTSIDE) return [tag, OUTSIDE];
        if (!compartments.has(name ?? tag)) compartments.set(name ?? tag, compartments.size + 1);
        return [tag, compartments.get(name ?? tag)!];
      }),
    );
  });
  const rest = present.filter((tag) => !claimed.has(tag));
  if (rest.length === 0) return regions;
  throw new InputError(
    `gives no membrane model to the elements tagged ${rest.slice(0, 30).join(", ")}.\n` +
      "  List each tag of the mesh under cells, or under extracellular.region.",
    { key: ["cells"] },
  );
}

/** Names the first of some contacts on any rank, if there is one. Collective. */
export function firstContact(contacts: Facets): string | undefined {
  const { comm, ids } = contacts.mesh, { size } = contacts.element;
  const numberOf = (facet: number): number => ids[contacts.points[INNER][facet * size]];
  if (contacts.count === 0) return comm.best<string>(Infinity, undefined);
  let first = 0;
  for (let facet = 1; facet < contacts.count; facet++) {
    if (numberOf(facet) < numberOf(first)) first = facet;
  }
  const pair = `${contacts.tag(first, OUTER)} and ${contacts.tag(first, INNER)}`;
  return comm.best(
    numberOf(first),
    `tagged ${pair} touch at ${formatPoint(contacts.position(first))}`,
  );
}

/** The potential of a piece that nothing joins to the anchor would have no meaning. Collective. */
function refuseIslands(space: LagrangeSpace, anchor: Int32Array): void {
  const links = space.matrix().fill(1);
  const island = firstIsland(space.mesh, space.halo, space.pattern, links, anchor);
  release(links);
  if (!island) return;
  throw new InputError(
    `has a piece at ${island.place} that shares no face with the rest.\n` +
      "  Cells and the space around them should be one conforming mesh.",
    { key: ["mesh"] },
  );
}

/** Collective. */
export function layOut(settings: LayoutSettings, context: Context): Layout {
  const [elements, mesh] = openMesh(settings.mesh, context, NARROWEST), { comm } = context;
  if (elements.dimension < 2) {
    throw new InputError("should have triangles or tetrahedra, to resolve cells.", {
      key: ["mesh"],
    });
  }
  const regions = regionsOf(settings, globalTags(elements));
  const space = new LagrangeSpace(elements, settings.method.degree, regions);
  const { interfaces, compartments, mesh: { ids, owned } } = space;
  const isMembrane = (facet: number): boolean => regions[OUTSIDE].has(interfaces.tag(facet, OUTER));
  const outside = ids.subarray(0, owned).filter((_, point) => compartments[point] === OUTSIDE);
  const lowest = ids.indexOf(comm.min(outside.reduce((a, b) => Math.min(a, b), Infinity)));
  const anchor = Int32Array.from(lowest >= 0 && lowest < owned ? [lowest] : []);
  refuseIslands(space, anchor);
  return {
    space,
    tags: regions.map((region) => [...region.keys()]),
    membranes: regions.slice(1).map((region) =>
      interfaces.where((facet) => isMembrane(facet) && region.has(interfaces.tag(facet, INNER)))
    ),
    contacts: interfaces.where((facet) => !isMembrane(facet)),
    anchor,
    mesh,
  };
}

/** Fills a vector of the halo by region. Where parts of a cell meet, the last wins. Collective. */
export function byRegion({ halo, points, regions, element }: LagrangeSpace, values: number[]) {
  const last = new Int32Array(halo.owned + halo.ghosts), field = halo.vector();
  for (let k = 0; k < points.length; k++) {
    last[points[k]] = Math.max(last[points[k]], regions[Math.floor(k / element.size)]);
  }
  for (let point = 0; point < halo.owned; point++) field[point] = values[last[point]];
  return halo.update(field);
}
