/** Gmsh's nodes, and the entities of the geometry that nodes and elements belong to. */
import { Numbering } from "../elements.ts";
import type { GmshStream } from "./stream.ts";

export interface Nodes {
  points: Float64Array;
  numbering: Numbering;
}

/** The physical groups of each entity, by "dimension entity". */
export type Entities = Map<string, number[]>;

function readTags(stream: GmshStream): number[] {
  return Array.from({ length: stream.count("tags", 1) }, () => stream.int("a tag"));
}

/** `$Entities`, or `$PartitionedEntities`, which takes its place in a partitioned mesh. */
export function readEntities(stream: GmshStream, entities: Entities, partitioned: boolean): void {
  if (partitioned) {
    stream.size("the number of partitions");
    for (let k = 2 * stream.count("ghost entities", 2); k > 0; k--) stream.int("a tag");
  }
  const counts = Array.from({ length: 4 }, () => stream.count("entities", 5));
  counts.forEach((count, dimension) => {
    for (let i = 0; i < count; i++) {
      const entity = stream.int("an entity");
      if (partitioned) {
        stream.int("a dimension");
        stream.int("an entity");
        readTags(stream);
      }
      const bounds = dimension === 0 && stream.version === 4.1 ? 3 : 6;
      // An empty entity's bounds may be written as more than the largest double.
      for (let k = 0; k < bounds; k++) {
        if (stream.data) stream.data.float64();
        else if (stream.text.seekWord()) stream.text.word();
      }
      // A sign gives the orientation.
      entities.set(`${dimension} ${entity}`, readTags(stream).map(Math.abs));
      if (dimension > 0) readTags(stream);
    }
  });
}

export interface Block {
  dimension: number;
  entity: number;
  /** The type of the elements, or for nodes whether they are parametric. */
  type: number;
  count: number;
}

/** The head of a section of version 4: its number of `items`, and their blocks as they come. */
export function readBlocks(
  stream: GmshStream,
  items: string,
  numbersEach: number,
): [number, Iterable<Block>] {
  const blocks = stream.count("blocks", 4), total = stream.count(items, numbersEach);
  if (stream.version === 4.1) {
    stream.size("the least number");
    stream.size("the greatest number");
  }
  function* each(): Generator<Block> {
    let left = total;
    for (let block = 0; block < blocks; block++) {
      const pair = [stream.int("a dimension"), stream.int("an entity")];
      const [dimension, entity] = stream.version === 4 ? pair.reverse() : pair;
      const type = stream.int("a type"), count = stream.count(items, numbersEach);
      left -= count;
      if (left < 0) throw stream.error(`holds more than the expected ${total} ${items}.`);
      yield { dimension, entity, type, count };
    }
    if (left > 0) throw stream.error(`ends after ${total - left} of ${total} ${items}.`);
  }
  return [total, each()];
}

function oneBlock(stream: GmshStream): [number, Block[]] {
  const count = stream.room(stream.textInteger("the number of nodes"), "nodes", 4);
  return [count, [{ dimension: 0, entity: 0, type: 0, count }]];
}

/** In version 2 a parametric node names its own entity, and only curves and surfaces have any. */
function parametersOfNode(stream: GmshStream): number {
  const dimension = stream.int("a dimension");
  stream.int("an entity");
  return dimension % 3;
}

export function readNodes(stream: GmshStream, eachParametric: boolean): Nodes {
  const [total, blocks] = stream.version === 2 ? oneBlock(stream) : readBlocks(stream, "nodes", 4);
  const ids = new Float64Array(total), points = new Float64Array(3 * total);
  const idsFirst = stream.version === 4.1;
  let node = 0;
  for (const { dimension, type, count } of blocks) {
    const end = node + count;
    for (let k = node; idsFirst && k < end; k++) ids[k] = stream.id("a node number");
    for (; node < end; node++) {
      if (!idsFirst) ids[node] = stream.id("a node number");
      for (let axis = 0; axis < 3; axis++) points[3 * node + axis] = stream.real("a coordinate");
      const parameters = eachParametric ? parametersOfNode(stream) : type && dimension;
      for (let k = 0; k < parameters; k++) stream.real("a parameter");
      if (!stream.data) stream.text.endLine();
    }
  }
  return { points, numbering: new Numbering(ids, "node", stream) };
}
