/** The nodes of surfaces, as files give them. */
import { extname } from "node:path";
import { InputError } from "../../input/error.ts";
import { Scanner } from "../../input/scanner.ts";
import { KINDS, type MeshFile } from "../file.ts";
import { readNodeList } from "../formats/opencarp.ts";

/** The corners of the faces in an openCARP `.surf` file, which may have several blocks. */
function readSurf(file: string, nodes: number): number[] {
  using text = new Scanner(file);
  const corners: number[] = [];
  const skipRestOfLine = (): void => {
    while (text.hasWord()) text.word();
  };
  while (text.seekWord()) {
    const faces = text.count("faces", 8);
    skipRestOfLine();
    for (let face = 0; face < faces; face++) {
      if (!text.seekWord()) throw text.error(`ends after ${face} of its ${faces} faces.`);
      const width = text.accept("Tr") ? 3 : text.accept("Qd") ? 4 : 0;
      if (!width) throw text.error(`expected Tr or Qd, found "${text.word()}".`);
      for (let k = 0; k < width; k++) {
        const node = text.integer("a node");
        if (node >= 0 && node < nodes) corners.push(node);
        else throw text.error(`has node ${node}, but they are numbered 0 to ${nodes - 1}.`);
      }
      skipRestOfLine();
    }
  }
  return corners;
}

/** The nodes in a list, a `.surf` file or a `.vtx` file, for a mesh that has `nodes`. */
export function listedNodes(list: string | number[], nodes: number, key: PropertyKey[]): number[] {
  if (typeof list === "string") {
    return (extname(list).toLowerCase() === ".surf" ? readSurf : readNodeList)(list, nodes);
  }
  const beyond = list.find((node) => node >= nodes);
  if (beyond === undefined) return list;
  throw new InputError(`has node ${beyond}, but they are numbered 0 to ${nodes - 1}.`, { key });
}

/** For each tag of a file's surface elements, their corners. */
export function taggedSurfaces({ kinds, corners, tags }: MeshFile): Map<number, number[]> {
  const surfaces = new Map<number, number[]>();
  for (let element = 0, at = 0; element < kinds.length; at += KINDS[kinds[element++]].corners) {
    const kind = KINDS[kinds[element]];
    if (kind.dimension !== 2) continue;
    if (!surfaces.has(tags[element])) surfaces.set(tags[element], []);
    surfaces.get(tags[element])!.push(...corners.subarray(at, at + kind.corners));
  }
  return surfaces;
}
