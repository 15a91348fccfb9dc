/** The grids of an XDMF file, with what they borrow from one another filled in. */
import { quoted } from "../../../input/scanner.ts";
import { childrenNamed, descendants, type XmlElement } from "../../../input/xml.ts";
import { reporterAt } from "../bulk-xml.ts";

export interface Grid {
  element: XmlElement;
  topology: XmlElement;
  geometry: XmlElement;
  attributes: XmlElement[];
  /** It is a frame of a time series, or it borrows its geometry. */
  follows: boolean;
}

const STEP = /(\/\/?)([\w*]+)((?:\[[^\]]*\])*)/gy;
const LONGEST_CHAIN = 10;

/** An attribute under any of its `names`, in lower case. */
export function setting({ attributes }: XmlElement, ...names: string[]): string | undefined {
  return names.map((name) => attributes.get(name)).find(Boolean)?.trim().toLowerCase();
}

function filtered(found: XmlElement[], test: string): XmlElement[] {
  if (/^\d+$/.test(test)) return found.slice(Number(test) - 1, Number(test));
  const [, name, value] = /^@(\w+)\s*=\s*["'](.*)["']$/.exec(test) ?? [];
  if (name) return found.filter(({ attributes }) => attributes.get(name) === value);
  const names = [...test.matchAll(/self::(\w+)/g)].map(([, name]) => name);
  return found.filter(({ name }) => names.includes(name));
}

/** Follows references within a file, in the small part of XPath that XDMF's writers use. */
export class References {
  readonly #document: XmlElement;
  /** Each frame of a long series repeats the same path. */
  readonly #known = new Map<string, XmlElement[]>();

  constructor(root: XmlElement) {
    this.#document = { ...root, children: [root] };
  }

  /** The element itself, or what it includes or refers to. */
  follow(element: XmlElement, depth = 0): XmlElement[] {
    const { name, attributes, texts } = element, reference = attributes.get("Reference");
    if (name !== "include" && reference === undefined) return [element];
    const at = reporterAt(element);
    if (attributes.get("href")) throw at.error("cannot include another file.");
    if (depth > LONGEST_CHAIN) throw at.error("the references run in a circle.");
    const path = name === "include"
      ? (attributes.get("xpointer") ?? "").replace(/^\s*xpointer\((.*)\)\s*$/, "$1")
      : (reference === "XML" ? texts[0] : reference!).trim();
    if (!this.#known.has(path)) {
      const found = this.#select(path).flatMap((target) => this.follow(target, depth + 1));
      if (found.length === 0) throw at.error(`nothing is at ${quoted(path)}.`);
      this.#known.set(path, [...new Set(found)]);
    }
    return this.#known.get(path)!;
  }

  /** The children with a name, be they there or borrowed. */
  children(parent: XmlElement, wanted: string): XmlElement[] {
    return parent.children.flatMap((child) => {
      if (child.name === wanted) return this.follow(child).slice(0, 1);
      return child.name === "include" ? this.follow(child) : [];
    }).filter(({ name }) => name === wanted);
  }

  #select(path: string): XmlElement[] {
    const steps = [...path.matchAll(STEP)];
    if (steps.map(([step]) => step).join("") !== path) return [];
    let found = [this.#document];
    for (const [, slashes, name, tests] of steps) {
      const parents = slashes === "/" ? found : new Set(found.flatMap((from) => descendants(from)));
      found = [...parents].flatMap((parent) =>
        [...tests.matchAll(/\[([^\]]*)\]/g)].reduce(
          (left, [, test]) => filtered(left, test.trim()),
          name === "*" ? parent.children : childrenNamed(parent, name),
        )
      );
    }
    return found;
  }
}

/** Every grid that has a mesh, in the file's order. */
export function gridsIn(parent: XmlElement, references: References, isFrame = false): Grid[] {
  const isSeries = setting(parent, "CollectionType") === "temporal";
  return parent.children.flatMap((element, position) => {
    if (element.name !== "Grid" && element.name !== "Domain") return [];
    const later = isFrame || (isSeries && parent.children.findIndex(isGrid) < position);
    if (element.children.some(isGrid)) return gridsIn(element, references, later);
    const [topology] = references.children(element, "Topology");
    const [geometry] = references.children(element, "Geometry");
    if (!topology || !geometry) return [];
    const follows = later || !element.children.includes(geometry);
    return [{
      element,
      topology,
      geometry,
      attributes: childrenNamed(element, "Attribute"),
      follows,
    }];
  });
}

function isGrid({ name }: XmlElement): boolean {
  return name === "Grid";
}
