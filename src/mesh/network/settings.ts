/** How a scenario describes a network. */
import * as z from "zod";
import { length, lengthUnit, point } from "../../scenario/quantities.ts";
import { tags } from "../../scenario/shapes.ts";
import { exactlyOne } from "../../scenario/validate.ts";
import { meshSchema } from "../open.ts";

export const DENSITIES = ["sparse", "medium", "dense", "densest"] as const;

const treeSchema = z.strictObject({
  /** What it grows on, if not on the scenario's mesh. */
  mesh: meshSchema.optional(),
  /** The tags of surface elements in that mesh's file. */
  surface: tags.optional(),
  /** In generated ventricles, this sets the root and the fork. */
  ventricle: z.enum(["left", "right"]).optional(),
  root: point.optional(),
  /** Where the trunk from the root ends, and the branches begin. */
  fork: point.optional(),
  /** This sets `branch`. */
  density: z.enum(DENSITIES).optional(),
  branch: length.optional(),
  /** A branch ends this far from another. */
  clearance: length.optional(),
  generations: z.int().positive().optional(),
  /** The share of the branches that join the one they run into. */
  loops: z.number().min(0).max(1).default(0),
  seed: z.int32().default(1),
});

const node = z.int().nonnegative();

const sourceSchema = z.strictObject({
  file: z.string().min(1).optional(),
  unit: lengthUnit.optional(),
  points: z.array(point).min(2).optional(),
  /** Each is a chain of two or more nodes. */
  edges: z.array(z.array(node).min(2)).min(1).optional(),
  tree: treeSchema.optional(),
  root: node.optional(),
  radius: length.optional(),
  /** The name of a file's array, or a length for each of `edges`. */
  radii: z.union([z.array(length), z.string().min(1)]).optional(),
}).superRefine((source, context) => {
  exactlyOne<typeof source>("file", "points", "tree")(source, context);
  const { file, unit, points, edges, tree, root, radius, radii } = source;
  const refuse = (wrong: unknown, key: string, message: string) =>
    wrong && context.addIssue({ code: "custom", message, path: [key] });
  refuse(unit && !file, "unit", "is for a file.");
  refuse(edges && !points, "edges", "is for points.");
  refuse(tree && root !== undefined, "root", "is not for a tree, whose root is its first node.");
  refuse(radii && radius, "radii", "cannot be given with a radius.");
  refuse(typeof radii === "string" && !file, "radii", "names an array, which needs a file.");
  refuse(
    Array.isArray(radii) && radii.length !== edges?.length,
    "radii",
    "should have one length for each entry of edges.",
  );
});

/** The nodes of several sources are numbered one source after another. */
export const networkSchema = z.union([z.array(sourceSchema).min(1), sourceSchema]);

export type NetworkSettings = z.output<typeof networkSchema>;
export type SourceSettings = z.output<typeof sourceSchema>;
export type TreeSettings = z.output<typeof treeSchema>;
