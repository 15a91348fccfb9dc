/** A body as parts that are laid one over another. */
import { InputError } from "../../../input/error.ts";
import type { Affine } from "../../../mesh/formats/voxels/lattice.ts";
import { extentOf } from "../../../mesh/mesh.ts";
import type { MeshSettings } from "../../../mesh/open.ts";
import { fault, refuseWidth } from "../../../mesh/size.ts";
import type { Context } from "../../../scenario/context.ts";
import type { Bounds } from "../../../scenario/shapes.ts";
import { around, placementOf } from "./affine.ts";
import { type Canvas, EMPTY, type Paint } from "./canvas.ts";
import { imagePaint, isPlainImage } from "./images.ts";
import { meshPaint } from "./meshes.ts";
import type { BodySettings, PartSettings } from "./settings.ts";
import { shapePaint } from "./shapes.ts";

const SOURCES = ["box", "file", "sphere", "ventricle", "biventricle", "ellipsoid"] as const;

function paintOfMesh(
  settings: MeshSettings,
  placement: Affine,
  tag: number | undefined,
  context: Context,
): [Paint, MeshSettings] {
  const image = isPlainImage(settings) && imagePaint(settings, placement, tag, context);
  return image || meshPaint(settings, placement, tag, context);
}

function openPart(part: PartSettings, index: number, context: Context): [Paint, PartSettings] {
  const key = ["mesh", "parts", index], placement = placementOf(part, key);
  if (!part.mesh) return [shapePaint(part, placement, key), part];
  const stray = (["wall", "fibreRule"] as const).find((name) => part[name]);
  if (stray) throw new InputError("is for a shape, not beside a mesh.", { key: [...key, stray] });
  try {
    const tag = part.tag === "air" ? EMPTY : part.tag;
    const [paint, mesh] = paintOfMesh(part.mesh, placement, tag, context);
    return [paint, { ...part, mesh }];
  } catch (error) {
    if (!(error instanceof InputError) || error.place.key?.[0] !== "mesh") throw error;
    throw new InputError(error.problem, { ...error.place, key: [...key, ...error.place.key] });
  }
}

/** The part that the usual keys describe, if they do. */
function openMain(given: BodySettings, context: Context): [Paint, MeshSettings] | undefined {
  const { parts, partition: _, spacing, ...usual } = given;
  const named = SOURCES.filter((name) => usual[name] !== undefined);
  if (named.length > 1) throw fault([], `needs at most one of ${SOURCES.join(", ")}.`);
  if (named.length === 1) {
    const settings = usual.file ? usual : { ...usual, spacing };
    return paintOfMesh(settings, placementOf({}, []), undefined, context);
  }
  if (!parts) throw fault([], `needs parts, or one of ${SOURCES.join(", ")}.`);
  const stray = Object.entries(usual).find(([, value]) => value !== undefined);
  if (stray) throw fault(stray[0], "belongs in the mesh of a part.");
  return undefined;
}

export class Body {
  /** With nothing left to choose. */
  readonly settings: BodySettings;
  /** Of a fine voxel, in mm. */
  readonly side: number;
  /** A point at which voxels meet. */
  readonly anchor: number[];
  readonly #paints: Paint[];

  /** Collective. */
  constructor(given: BodySettings, context: Context) {
    const parts = given.parts?.map((part, index) => openPart(part, index, context));
    const main = openMain(given, context);
    this.#paints = [...parts ?? [], ...main ? [main] : []].map(([paint]) => paint);
    const lattices = this.#paints.flatMap(({ lattice }) => lattice ?? []);
    const finest = lattices.sort((a, b) => a.side - b.side).at(0);
    const { spacing = finest && [finest.side] } = given;
    if (!spacing) {
      throw fault("spacing", 'is missing. It is the side of a voxel, such as "0.4 mm".');
    }
    if (spacing.length > 1) throw fault("spacing", "should be one length, as voxels are cubes.");
    if (this.tags.length === 0) throw fault("parts", "are all air.");
    refuseWidth(extentOf(this.bounds()), given.file ? "unit" : "parts", "Are the units right?");
    [this.side, this.anchor] = [spacing[0], finest?.corner ?? [0, 0, 0]];
    this.settings = { ...given, ...main?.[1], spacing, parts: parts?.map(([, part]) => part) };
    if (given.partition) this.settings.partition = given.partition;
  }

  /** Ascending. */
  get tags(): number[] {
    const all = new Set(this.#paints.flatMap(({ bounds }) => [...bounds.keys()]));
    return [...all].filter((tag) => tag !== EMPTY).sort((a, b) => a - b);
  }

  /** Around all that may have one of `tags`. */
  bounds(tags = this.tags): Bounds {
    return around(
      this.#paints.flatMap(({ bounds }) => tags.flatMap((tag) => bounds.get(tag) ?? [])),
    );
  }

  /** Fills a canvas, and leaves as air what has none of `tags`. Collective. */
  paint(canvas: Canvas, tags: number[]): Canvas {
    for (const paint of this.#paints) paint.apply(canvas);
    const wanted = new Set(tags);
    canvas.forEach((voxel) => wanted.has(canvas.tags[voxel]) || (canvas.tags[voxel] = EMPTY));
    return canvas;
  }
}
