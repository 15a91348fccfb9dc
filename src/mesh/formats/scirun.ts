/** SCIRun's text files: a `.pts` and a list of elements, neither with a header. */
import { InputError } from "../../input/error.ts";
import { exists, extensionOf, sibling } from "../../input/files.ts";
import { Scanner } from "../../input/scanner.ts";
import { type FileContents, KIND, KINDS } from "../file.ts";
import { readTable } from "./rows.ts";

const KIND_OF = new Map([
  [".tet", KIND.tetrahedron],
  [".hex", KIND.hexahedron],
  [".fac", KIND.triangle],
]);

export const SCIRUN_EXTENSIONS = [...KIND_OF.keys()];

/** The elements that go with a `.pts` file, if it is SCIRun's and not openCARP's. */
export function sciRunElementsOf(points: string): string | undefined {
  if (exists(sibling(points, ".elem"))) return undefined;
  return SCIRUN_EXTENSIONS.map((extension) => sibling(points, extension)).find(exists);
}

/** Some versions begin with a count. */
function readRowsOf(file: string, width: number, check?: (value: number, at: Scanner) => void) {
  using text = new Scanner(file);
  const count = text.seekWord() && text.wordsLeft() === 1 ? text.count("rows", width) : undefined;
  if (text.seekWord() && text.wordsLeft() !== width) {
    throw text.error(`expected ${width} numbers in a row, found ${text.wordsLeft()}.`);
  }
  const { values } = readTable(text, check && ((value) => check(value, text)));
  if (count === undefined || count * width === values.length) return values;
  throw text.error(`has ${values.length / width} rows, but announces ${count}.`);
}

export function readSciRun(file: string): FileContents {
  const kind = KIND_OF.get(extensionOf(file))!, width = KINDS[kind].corners;
  const points = readRowsOf(sibling(file, ".pts"), 3), nodes = points.length / 3;
  const corners = new Int32Array(readRowsOf(file, width, (node, at) => {
    if (Number.isInteger(node) && node >= 0 && node <= nodes) return;
    throw at.error(`there is no node ${node}: there are ${nodes}.`);
  }));
  const fromOne = corners.includes(nodes);
  if (fromOne === corners.includes(0)) {
    const uses = fromOne ? `both 0 and ${nodes}` : `neither 0 nor ${nodes}`;
    throw new InputError(`names ${uses}, so its nodes may count from 0 or from 1.`, { file });
  }
  return {
    points,
    kinds: new Uint8Array(corners.length / width).fill(kind),
    corners: fromOne ? corners.map((node) => node - 1) : corners,
    arrays: [],
  };
}
