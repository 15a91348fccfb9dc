/** Finds the surfaces that `mesh.fibreRule` names on a user's mesh, and lays fibres by them. */
import { InputError } from "../../input/error.ts";
import type { Context } from "../../scenario/context.ts";
import { padded, type Vector } from "../../scenario/quantities.ts";
import { formatBounds, insideOf } from "../../scenario/shapes.ts";
import { globalBounds, globalTags, type Mesh } from "../mesh.ts";
import { type FileSettings, readMeshFile } from "../read.ts";
import { fault } from "../size.ts";
import { inputNodes, interpolate } from "../values.ts";
import { Boundary, type NodeSet, SURFACE } from "./boundary.ts";
import { listedNodes, taggedSurfaces } from "./lists.ts";
import { layByRule } from "./rule.ts";
import type { FibreRule, Patch } from "./settings.ts";

type Key = PropertyKey[];
const RULE = ["mesh", "fibreRule"];
/** In the order in which they take their faces. */
const NAMES = ["base", "left", "right", "epicardium"] as const;

/** A share of the epicardium that may lie apart from the rest, as scraps among the valves do. */
const STRAY = 0.1;

function knownTags(given: number | number[], present: number[], owner: string, key: Key): number[] {
  const listed = [given].flat(), unknown = listed.find((tag) => !present.includes(tag));
  if (unknown === undefined) return listed;
  const valid = present.length ? `Valid: ${present.join(", ")}.` : "There is no such element.";
  throw new InputError(`has the tag ${unknown}, which no ${owner} has. ${valid}`, { key });
}

/** The nodes that rank 0 lists, and those that refinement has put between them. Collective. */
function nodeSet(mesh: Mesh, list: (nodes: number) => number[]): NodeSet {
  const { comm } = mesh, nodes = inputNodes(mesh);
  const run = new Float64Array(comm.rank === 0 ? nodes : 0);
  comm.onRoot(() => list(nodes).forEach((node) => run[node] = 1));
  return interpolate(mesh, run).read(mesh.ids).map(Math.floor);
}

/** Tells whether a point is on a plane, to a micrometre, or on its outer side. */
function beyondOf({ through, outward }: NonNullable<Patch["plane"]>) {
  const [a, b, c] = padded(through),
    [u, v, w] = padded(outward),
    slack = 1e-3 * Math.hypot(u, v, w);
  return (x: number, y: number, z: number) => (x - a) * u + (y - b) * v + (z - c) * w >= -slack;
}

/** Tells whether a face is in a patch. `surfaces` runs on rank 0 only. Collective. */
function faceTest(
  boundary: Boundary,
  patch: Patch,
  key: Key,
  surfaces: () => Map<number, number[]>,
): (face: number) => boolean {
  const { mesh } = boundary, { nodes, surface, touching, plane, around } = patch;
  if (touching !== undefined) {
    const others = globalTags(mesh).filter((tag) => !boundary.region.includes(tag));
    const owner = "element outside mesh.fibreRule.region";
    const tags = knownTags(touching, others, owner, [...key, "touching"]);
    return (face) => tags.includes(boundary.beyond[face]);
  }
  if (around) {
    const piece = boundary.pieceNear(padded(around));
    return (face) => boundary.corners(face).some((node) => piece[node]);
  }
  if (nodes === undefined && surface === undefined) {
    const inside = plane ? beyondOf(plane) : insideOf(patch);
    return (face) => boundary.corners(face).every((node) => inside(...boundary.point(node)));
  }
  const listed = nodeSet(mesh, (count) => {
    if (nodes !== undefined) return listedNodes(nodes, count, [...key, "nodes"]);
    const present = [...surfaces().keys()].sort((a, b) => a - b);
    return knownTags(surface!, present, "surface element of the file", [...key, "surface"])
      .flatMap((tag) => surfaces().get(tag)!);
  });
  return (face) => boundary.corners(face).every((node) => listed[node]);
}

function emptyPatch({ mesh }: Boundary, patch: Patch, key: Key): InputError {
  const advice = patch.around
    ? "The base must part the cavities from each other."
    : "A face needs all its corners in it. " +
      `The mesh spans ${formatBounds(globalBounds(mesh.comm, mesh.points))}.`;
  const problem = "holds no face of the myocardium's boundary that an earlier surface does not.";
  return new InputError(`${problem}\n  ${advice}`, { key });
}

function nameSurfaces(boundary: Boundary, rule: FibreRule, { file, tags }: FileSettings): void {
  const patches = NAMES.flatMap((name) =>
    [rule[name] ?? []].flat().map((patch, index) => {
      return { name, patch, key: [...RULE, name, ...Array.isArray(rule[name]) ? [index] : []] };
    })
  );
  let read: Map<number, number[]> | undefined;
  const surfaces = () =>
    read ??= taggedSurfaces(readMeshFile(file!, { tags, fibres: false, sheets: false }));
  // The piece around a point ends where the other patches begin, so those come first.
  patches.sort((a, b) => Number(!!a.patch.around) - Number(!!b.patch.around));
  for (const { name, patch, key } of patches) {
    const holds = faceTest(boundary, patch, key, surfaces);
    if (!boundary.name((face) => holds(face) ? SURFACE[name] : 0)) {
      throw emptyPatch(boundary, patch, key);
    }
  }
}

/** Makes the rest of the boundary the epicardium. Collective. */
function nameTheRest(boundary: Boundary, { warn }: Context): void {
  const { comm, owned, points } = boundary.mesh;
  const count = (nodes: NodeSet): number =>
    comm.sum(nodes.subarray(0, owned).reduce((sum, on) => sum + on, 0));
  // A face with every corner on the named surfaces is a gap among them, and no epicardium.
  const named = boundary.on(...Object.values(SURFACE));
  const isRest = (face: number): boolean => boundary.corners(face).some((node) => !named[node]);
  const rest = count(boundary.on(0).map((on, node) => named[node] ? 0 : on));
  const outer = count(boundary.pieceNear(padded(globalBounds(comm, points).min)));
  if (!boundary.name((face) => isRest(face) ? SURFACE.epicardium : 0)) {
    const advice = "Does the base part it from the endocardium?";
    throw new InputError(`leaves no face for the epicardium. ${advice}`, { key: RULE });
  }
  if (outer > (1 - STRAY) * rest) return;
  warn(
    "The boundary that mesh.fibreRule leaves for the epicardium is in several large pieces. " +
      "If one lines a cavity, name it as left or right; otherwise name the epicardium.",
  );
}

/** The mean position of some nodes, which is NaN if there are none. Collective. */
function centroid(boundary: Boundary, nodes: NodeSet): Vector {
  const { comm, owned } = boundary.mesh, sums = new Float64Array(4);
  for (let node = 0; node < owned; node++) {
    if (nodes[node]) [...boundary.point(node), 1].forEach((x, k) => sums[k] += x);
  }
  const [x, y, z, count] = comm.reduce("sum", sums);
  return [x / count, y / count, z / count];
}

/** As given, or the epicardial node that is furthest along the left cavity's axis. Collective. */
function apexOf(boundary: Boundary, { apex }: FibreRule): NodeSet {
  const { mesh } = boundary, key = [...RULE, "apex"], base = boundary.on(SURFACE.base);
  const offBase = (nodes: NodeSet): NodeSet => nodes.map((on, node) => base[node] ? 0 : on);
  const usable = offBase(boundary.on(0, ...Object.values(SURFACE)));
  if (Array.isArray(apex)) return boundary.nearest(padded(apex), usable);
  if (apex) {
    const listed = nodeSet(mesh, (count) => listedNodes(apex.nodes, count, [...key, "nodes"]));
    const nodes = listed.map((on, node) => on * usable[node]);
    if (mesh.comm.max(Number(nodes.includes(1)))) return nodes;
    throw new InputError("has no node on the myocardium's boundary, away from the base.", { key });
  }
  const left = boundary.on(SURFACE.left), middle = centroid(boundary, left);
  const opening = centroid(boundary, left.map((on, node) => on * base[node]));
  if (Number.isNaN(opening[0])) {
    throw new InputError("is needed, since the base does not meet the left endocardium.", { key });
  }
  const heightOf = (point: Vector): number =>
    point.reduce((sum, x, k) => sum + (x - opening[k]) * (opening[k] - middle[k]), 0);
  return boundary.least(offBase(boundary.on(SURFACE.epicardium)), heightOf);
}

function withAbsolutePaths(rule: FibreRule, { path }: Context): FibreRule {
  const resolve = <Value>(value: Value): Value => {
    if (Array.isArray(value)) return value.map(resolve) as Value;
    const { nodes } = value as Patch;
    return typeof nodes === "string" ? { ...value, nodes: path(nodes) } : value;
  };
  return Object.fromEntries(
    Object.entries(rule).map(([name, value]) => [name, value && resolve(value)]),
  ) as FibreRule;
}

/** Lays fibres in the mesh from `file`. Returns the rule with its paths absolute. Collective. */
export function applyRule(
  mesh: Mesh,
  given: FibreRule,
  file: FileSettings,
  context: Context,
): FibreRule {
  if (mesh.dimension < 3) throw fault("fibreRule", "needs a solid mesh, with a wall to cross.");
  for (const name of ["base", "left"] as const) {
    if (!given[name]) throw fault(["fibreRule", name], "is missing. The rule needs that surface.");
  }
  const rule = withAbsolutePaths(given, context), present = globalTags(mesh);
  const region = knownTags(rule.region ?? present, present, "element", [...RULE, "region"]);
  using boundary = new Boundary(mesh, region);
  nameSurfaces(boundary, rule, file);
  if (!rule.epicardium) nameTheRest(boundary, context);
  layByRule(boundary, apexOf(boundary, rule), rule, context);
  return rule;
}
