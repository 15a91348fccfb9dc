/** The `tree` key of a network. */
import { brief, InputError } from "../../input/error.ts";
import type { Context } from "../../scenario/context.ts";
import { padded } from "../../scenario/quantities.ts";
import { formatPoint } from "../../scenario/shapes.ts";
import type { MeshSettings } from "../open.ts";
import { endocardiumOf, landmarksOf } from "./endocardium.ts";
import { Tree } from "./grow.ts";
import type { Network } from "./network.ts";
import type { TreeSettings } from "./settings.ts";
import { Surface, type Triangles } from "./surface.ts";
import { distance } from "../vectors.ts";

/** The mean length of a branch at each density, in mm. */
const BRANCH = { sparse: 12, medium: 8, dense: 5, densest: 3 };
/** In mm. A point that is further from the surface was not meant to be on it. */
const FURTHEST = 10;
/** Growing more nodes than this would take minutes. */
const MOST_NODES = 2e6;

/** The tree of the settings at `key`, on any triangles; and the settings with their defaults. */
function growTree(
  triangles: Triangles,
  given: TreeSettings,
  key: PropertyKey[],
): [Network, TreeSettings] {
  const fault = (name: string, problem: string) => new InputError(problem, { key: [...key, name] });
  if (!given.root) throw fault("root", "is missing. It should be a point on the surface.");
  if (given.density && given.branch) {
    throw fault("density", "cannot be given with a branch length.");
  }
  const { density = "medium", branch = BRANCH[density], clearance = branch / 5, ...rest } = given;
  const settings = { ...rest, branch, clearance }, surface = new Surface(triangles);
  if (clearance > branch / 2) {
    throw fault("clearance", `should be at most half a branch's length, ${brief(branch / 2)} mm.`);
  }
  if (surface.area / clearance ** 2 > MOST_NODES) {
    const problem = `is too short for a surface of ${brief(surface.area)} mm². Is its unit right?`;
    throw fault(given.clearance ? "clearance" : "branch", problem);
  }
  const spotOf = (name: "root" | "fork") => {
    const wanted = padded(given[name]!), spot = surface.nearest(wanted);
    const gap = distance(spot.point, wanted);
    if (gap <= FURTHEST) return spot;
    const nearest = formatPoint(spot.point);
    throw fault(name, `is ${brief(gap)} mm from the surface, whose nearest point is ${nearest}.`);
  };
  const tree = new Tree(surface, spotOf("root"), settings);
  const short = given.fork ? tree.leadTrunk(spotOf("fork").point) : 0;
  if (short > clearance) {
    const problem = `cannot be reached from the root: the trunk stops ${brief(short)} mm short.`;
    throw fault("fork", `${problem} Are both in one cavity, with no rim or ridge between them?`);
  }
  const network = tree.grow();
  if (network.edges.length > 0) return [network, settings];
  throw fault("root", "leaves no room for a branch. Is the surface's unit right?");
}

/** What the trees of one network share. Its ranks are one alone. */
export interface Ground extends Context {
  /** The scenario's. */
  mesh?: MeshSettings;
  /** Those made so far, by their settings. */
  surfaces: Map<string, ReturnType<typeof endocardiumOf>>;
}

/** Grows a tree on its own mesh, or else on the scenario's. */
export function openTree(
  given: TreeSettings,
  key: PropertyKey[],
  ground: Ground,
): [Network, TreeSettings] {
  const mesh = given.mesh ?? ground.mesh, { ventricle, surface } = given, { surfaces } = ground;
  if (!mesh) {
    throw new InputError("is missing. A tree needs a surface.", { key: [...key, "mesh"] });
  }
  const landmarks = ventricle ? landmarksOf(mesh, ventricle) : [];
  if (!landmarks) {
    const problem = "is for generated ventricles that have it. Elsewhere, give a root and a fork.";
    throw new InputError(problem, { key: [...key, "ventricle"] });
  }
  const { root = landmarks[0], fork = landmarks[1] } = given;
  try {
    const name = JSON.stringify([mesh, surface]);
    if (!surfaces.has(name)) surfaces.set(name, endocardiumOf(mesh, surface, key, ground));
    const [triangles, resolved] = surfaces.get(name)!;
    return growTree(triangles, { ...given, root, fork, mesh: given.mesh && resolved }, key);
  } catch (error) {
    // A mesh words its faults as if it stood at the top of the scenario.
    if (!(given.mesh && error instanceof InputError && error.place.key?.[0] === "mesh")) {
      throw error;
    }
    throw new InputError(error.problem, { key: [...key, ...error.place.key] });
  }
}
