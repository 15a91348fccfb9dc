/** Gmsh's `.msh`, versions 2 and 4, as text or binary. */
import { Buffer } from "node:buffer";
import { quoted, Scanner } from "../../../input/scanner.ts";
import { type DataArray, type FileContents, heldArray } from "../../file.ts";
import { Numbering } from "../elements.ts";
import { GmshElements } from "./elements.ts";
import { type Entities, type Nodes, readEntities, readNodes } from "./nodes.ts";
import { GmshStream } from "./stream.ts";

/** A view. It may leave out any of the `total` nodes or elements, which then have NaN. */
function readData(
  stream: GmshStream,
  on: DataArray["on"],
  total: number,
  numbering: () => Numbering,
): DataArray {
  const { text } = stream;
  const lines = (): string[] =>
    Array.from(
      { length: text.room(stream.textInteger("the number of tags"), "tags", 2) },
      () => (text.seekWord(), text.line()),
    );
  const [name = "data"] = lines();
  lines();
  const [, width, count] = lines().map(Number);
  if (!(Number.isInteger(width) && width >= 1 && width <= 100)) {
    throw text.error(`${name} cannot have ${width} components.`);
  }
  const ids = new Float64Array(stream.room(count, "rows", width + 1));
  const given = new Float64Array(count * width);
  for (let row = 0; row < count; row++) {
    ids[row] = stream.int("a number");
    for (let k = 0; k < width; k++) given[row * width + k] = stream.real("a value", false);
  }
  const values = (): Float64Array => {
    const all = new Float64Array(total * width).fill(NaN), rows = numbering();
    ids.forEach((id, from) => {
      const to = rows.find(id);
      for (let k = 0; to >= 0 && k < width; k++) all[to * width + k] = given[from * width + k];
    });
    return all;
  };
  return { name: name.replace(/^"|"$/g, ""), on, width, values };
}

function skipSection(text: Scanner, name: string): void {
  const { buffer, byteOffset, length } = text.bytes;
  const end = Buffer.from(buffer, byteOffset, length).indexOf(`$End${name}`, text.position);
  if (end < 0) throw text.error(`the section ${quoted(name)} has no end.`);
  text.position = end;
}

export function readGmsh(file: string): FileContents {
  const text = new Scanner(file), entities: Entities = new Map();
  const views = new Map<string, DataArray>();
  let stream: GmshStream | undefined, nodes: Nodes | undefined, elements: GmshElements | undefined;
  const after = <Read>(read: Read | undefined, section: string): Read => {
    if (read) return read;
    throw text.error(
      `expected a $${section} section before this, as Gmsh's versions 2 and 4 have.`,
    );
  };
  while (text.seekWord()) {
    if (text.bytes[text.position] !== "$".charCodeAt(0)) {
      throw text.unexpected(
        `a section of a Gmsh file, such as $${stream ? "Nodes" : "MeshFormat"}`,
      );
    }
    const name = text.word().slice(1);
    text.skipLine();
    if (name === "MeshFormat") stream = new GmshStream(text);
    else if (name === "Entities" || name === "PartitionedEntities") {
      readEntities(after(stream, "MeshFormat"), entities, name !== "Entities");
    } else if ((name === "Nodes" && nodes) || (name === "Elements" && elements)) {
      throw text.error(`has a second $${name} section. Save the mesh from Gmsh as one.`);
    } else if (name === "Nodes" || name === "ParametricNodes") {
      nodes = readNodes(after(stream, "MeshFormat"), name !== "Nodes");
    } else if (name === "Elements") {
      const { numbering } = after(nodes, "Nodes");
      elements = new GmshElements(stream!, numbering, entities);
    } else if (name === "NodeData") {
      const { points, numbering } = after(nodes, "Nodes");
      const view = readData(stream!, "points", points.length / 3, () => numbering);
      views.set(`points ${view.name}`, view);
    } else if (name === "ElementData") {
      const { ids } = after(elements, "Elements");
      const view = readData(
        stream!,
        "cells",
        ids.length,
        () => new Numbering(ids, "element", text),
      );
      views.set(`cells ${view.name}`, view);
    } else skipSection(text, name);
    text.expect(`$End${name}`);
  }
  after(stream, "MeshFormat");
  const { points } = after(nodes, "Nodes"), read = after(elements, "Elements");
  const groups = heldArray("gmsh:physical", "cells", 1, read.list.labels);
  const isGrouped = read.list.labels.some((group) => group !== 0);
  return {
    points,
    ...read.list.elements,
    arrays: [
      ...isGrouped ? [groups] : [],
      heldArray("gmsh:geometrical", "cells", 1, read.entities),
      ...views.values(),
    ],
    notes: read.inSeveralGroups
      ? [`Elements in ${file} are in several physical groups. Each has the first as its tag.`]
      : [],
  };
}
