/** Gmsh's elements. */
import { pickRows } from "../../../native/route.ts";
import { dimensionOf, KIND, KINDS } from "../../file.ts";
import { ElementList, type Numbering } from "../elements.ts";
import { firstEqualRows, sortEachRow } from "../equal-rows.ts";
import { type Entities, readBlocks } from "./nodes.ts";
import type { GmshStream } from "./stream.ts";

const POINT = -1;

/** For each kind, the nodes that each of Gmsh's types has. Corners always come first. */
const NODES: [kind: number, nodesOfType: Record<number, number>][] = [
  [POINT, { 15: 1 }],
  [KIND.segment, { 1: 2, 8: 3, 26: 4, 27: 5, 28: 6 }],
  [KIND.triangle, { 2: 3, 9: 6, 20: 9, 21: 10, 22: 12, 23: 15, 24: 15, 25: 21 }],
  [KIND.quadrilateral, { 3: 4, 10: 9, 16: 8, 36: 16, 37: 25 }],
  [KIND.tetrahedron, { 4: 4, 11: 10, 29: 20, 30: 35, 31: 56 }],
  [KIND.hexahedron, { 5: 8, 12: 27, 17: 20, 92: 64, 93: 125 }],
  [KIND.prism, { 6: 6, 13: 18, 18: 15 }],
  [KIND.pyramid, { 7: 5, 14: 14, 19: 13 }],
];
const TYPES = new Map(NODES.flatMap(([kind, types]) => {
  return Object.entries(types).map(([type, nodes]) => [Number(type), { kind, nodes }]);
}));
const PRISM_TO_VTK = [0, 2, 1, 3, 5, 4];

/** The elements of a file. The list's labels are their physical groups. */
export class GmshElements {
  list: ElementList;
  ids: Float64Array;
  entities: Int32Array;
  /** The dimensions in which an element is in several physical groups. */
  readonly #shared = new Set<number>();

  constructor(
    private readonly stream: GmshStream,
    private readonly nodes: Numbering,
    groups: Entities,
  ) {
    const [total, blocks] = stream.version === 2
      ? [stream.room(stream.textInteger("the number of elements"), "elements", 2), []]
      : readBlocks(stream, "elements", 2);
    this.list = new ElementList(total);
    this.ids = new Float64Array(total);
    this.entities = new Int32Array(total);
    if (stream.version === 2) this.#readVersion2(total);
    for (const { dimension, entity, type, count } of blocks) {
      const [group = 0, ...others] = groups.get(`${dimension} ${entity}`) ?? [];
      if (others.length) this.#shared.add(dimension);
      for (let i = 0; i < count; i++) {
        this.#read(stream.id("an element number"), type, group, entity);
      }
    }
    this.ids = this.ids.subarray(0, this.list.count);
    this.entities = this.entities.subarray(0, this.list.count);
  }

  /** Whether an element of the highest dimension is in several physical groups. */
  get inSeveralGroups(): boolean {
    return this.#shared.has(dimensionOf(this.list.elements.kinds));
  }

  #read(id: number, type: number, group: number, entity: number): void {
    const { stream, list } = this, shape = TYPES.get(type);
    if (!shape) throw stream.error(`element ${id} has the type ${type}, which cannot be read.`);
    for (let k = 0; k < shape.nodes; k++) {
      const node = this.nodes.rowOf(stream.id("a node number"), stream);
      if (k < 8) list.next[k] = node;
    }
    if (!stream.data) stream.text.endLine();
    if (shape.kind === POINT) return;
    this.ids[list.count] = id;
    this.entities[list.count] = entity;
    list.add(shape.kind, group, shape.kind === KIND.prism ? PRISM_TO_VTK : undefined);
  }

  #readVersion2(total: number): void {
    const { stream } = this, isBinary = stream.data !== undefined;
    for (let element = 0, run = 0, type = 0, tags = 0; element < total; element++, run--) {
      if (isBinary && run === 0) {
        [type, run, tags] = [stream.int("a type"), stream.int("a count"), stream.int("a count")];
        if (run < 1 || run > total - element) throw stream.error(`cannot have a run of ${run}.`);
      }
      const id = stream.int("an element number");
      if (!isBinary) {
        type = stream.int("an element type");
        tags = stream.int("the number of tags");
      }
      const group = tags > 0 ? stream.int("a tag") : 0, entity = tags > 1 ? stream.int("a tag") : 0;
      for (let k = 2; k < tags; k++) stream.int("a tag");
      this.#read(id, type, group, entity);
    }
    if (this.#mayRepeat()) this.#dropRepeats();
  }

  /** Version 2 repeats an element for each of its groups. Its entity then has several. */
  #mayRepeat(): boolean {
    const { entities, list: { labels, elements: { kinds } } } = this, seen = new Map();
    return labels.some((group, e) => {
      if (group === labels[e - 1] && entities[e] === entities[e - 1]) return false;
      const key = 8 * entities[e] + kinds[e];
      if (!seen.has(key)) seen.set(key, group);
      return seen.get(key) !== group;
    });
  }

  #dropRepeats(): void {
    const { labels, elements: { kinds, corners } } = this.list;
    const width = Math.max(...KINDS.map(({ corners }, kind) => kinds.includes(kind) ? corners : 0));
    const keys = new Int32Array(kinds.length * (width + 1)).fill(-1);
    for (let e = 0, at = 0; e < kinds.length; e++) {
      keys[e * (width + 1) + width] = -2 - kinds[e];
      for (let k = 0; k < KINDS[kinds[e]].corners; k++) keys[e * (width + 1) + k] = corners[at++];
    }
    const firsts = firstEqualRows(sortEachRow(keys, width + 1), width + 1);
    this.list = new ElementList(kinds.length);
    for (let e = 0, at = 0; e < kinds.length; e++) {
      for (let k = 0; k < KINDS[kinds[e]].corners; k++) this.list.next[k] = corners[at++];
      if (firsts[e] === e) this.list.add(kinds[e], labels[e]);
      else this.#shared.add(KINDS[kinds[e]].dimension);
    }
    const kept = firsts.filter((first, e) => first === e);
    [this.ids, this.entities] = [pickRows(this.ids, kept), pickRows(this.entities, kept)];
  }
}
