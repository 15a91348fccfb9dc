/** Giving a part's elements their tags, fibres and sheets. */
import { brief, InputError } from "../../input/error.ts";
import { extensionOf } from "../../input/files.ts";
import type { Context } from "../../scenario/context.ts";
import { type FileContents, KINDS, type MeshFile } from "../file.ts";
import { MESH_EXTENSIONS } from "../formats/list.ts";
import { TABLE_EXTENSIONS } from "../formats/tables.ts";
import type { FileSettings, Source } from "../source.ts";
import { chosenFor, listed, obviousFor, type Role } from "./choose.ts";
import { directionsFrom, tagsFrom } from "./fields.ts";
import { type Loadable, offersOf } from "./offers.ts";
import type { Part } from "./part.ts";

type ElementRole = Exclude<Role, "values">;
export type Choices = Pick<FileSettings, ElementRole>;

/** A source with nothing left to choose. Without a file, the array is in the mesh file. */
export interface Settled {
  file?: string;
  array: string;
}

export interface AttachedMesh extends MeshFile, FileContents {
  chosen: Record<ElementRole, Settled | false>;
}

/** A source as keys, with an absolute path. */
export function spelledOut(source: Source, path: Context["path"]): Partial<Settled> {
  if (typeof source !== "string") {
    return { ...source, ...source.file && { file: path(source.file) } };
  }
  const isFile = [...MESH_EXTENSIONS, ...TABLE_EXTENSIONS].includes(extensionOf(source));
  return isFile ? { file: path(source) } : { array: source };
}

/** Every method is collective. */
class Attacher {
  readonly chosen: AttachedMesh["chosen"] = {
    tags: false,
    fibres: false,
    sheets: false,
  };
  readonly #opened = new Map<string, Loadable[]>();

  constructor(
    private readonly part: Part,
    private readonly choices: Choices,
    private readonly context: Pick<Context, "path" | "warn">,
  ) {}

  tags(): Int32Array {
    const { part } = this, none = new Int32Array(part.contents.kinds.length);
    const found = this.#find("tags");
    if (!found) return none;
    const field = found.array.load(), { kinds } = part.contents;
    const isUsed = (row: number): boolean =>
      field.on === "points" || KINDS[kinds[row]].dimension === part.dimension;
    const odd = field.values.findIndex((tag, row) => tag !== (tag | 0) && isUsed(row));
    const sample = part.comm.best(odd < 0 ? Infinity : 0, `${field.values[odd]}`);
    if (sample === undefined) return tagsFrom(part, field);
    const problem = `"${found.array.name}" in ${found.file} holds ${sample}, which is not a tag.`;
    if (this.choices.tags) {
      throw new InputError(`should be whole numbers, but ${problem}`, { key: ["mesh", "tags"] });
    }
    this.context.warn(`${problem} So every tag is 0.`);
    this.chosen.tags = false;
    return none;
  }

  directions(role: "fibres" | "sheets"): Float32Array | undefined {
    // Sheets belong with their fibres, and are not sought anywhere else.
    const { fibres } = this.chosen;
    if (role === "sheets" && !fibres && !this.choices.sheets) return undefined;
    const found = this.#find(role, role === "sheets" && fibres ? fibres.file : undefined);
    if (!found) return undefined;
    const { directions, scaled, lengths } = directionsFrom(this.part, found.array.load());
    if (scaled) {
      const range = [...new Set(lengths.map((length) => brief(length, 3)))].join(" to ");
      this.context.warn(
        `${scaled} ${role} in ${found.file} have lengths of ${range}. Only their directions count.`,
      );
    }
    return directions;
  }

  #offersOf(file: string): Loadable[] {
    if (!this.#opened.has(file)) this.#opened.set(file, offersOf(this.part, file));
    return this.#opened.get(file)!;
  }

  /** The array that the user names, or else the obvious one in `usualFile` or the mesh. */
  #find(role: ElementRole, usualFile?: string): { array: Loadable; file: string } | undefined {
    const given = this.choices[role];
    if (given === false) return undefined;
    const source = given === undefined ? { file: usualFile } : spelledOut(given, this.context.path);
    const file = source.file ?? this.part.file, offers = this.#offersOf(file);
    const found = given ? [chosenFor(role, offers, source.array, file)] : obviousFor(role, offers);
    if (found.length > 1) {
      this.context.warn(
        `Any of ${
          listed(found)
        } in ${file} could be the ${role}, so none is used. Set mesh.${role}.`,
      );
    }
    if (found.length !== 1) return undefined;
    this.chosen[role] = { ...source.file && { file }, array: found[0].name };
    return { array: found[0], file };
  }
}

/** The part with what its elements carry, and where each of those came from. Collective. */
export function attach(
  part: Part,
  choices: Choices,
  context: Pick<Context, "path" | "warn">,
): AttachedMesh {
  const attacher = new Attacher(part, choices, context);
  return {
    ...part.contents,
    tags: attacher.tags(),
    fibres: attacher.directions("fibres"),
    sheets: attacher.directions("sheets"),
    chosen: attacher.chosen,
  };
}
