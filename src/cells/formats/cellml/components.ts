/** A model and its imports as one list of components, and the connections between them. */
import { InputError, type Place } from "../../../input/error.ts";
import { suggest } from "../../../input/nearest.ts";
import { attribute, childrenNamed, descendants, type XmlElement } from "../../../input/xml.ts";
import type { Document } from "./document.ts";

export interface Component {
  /** Unique in the whole model. */
  name: string;
  element: XmlElement;
  document: Document;
}

export interface Connection {
  components: string[];
  element: XmlElement;
}

export interface FlatModel {
  components: Component[];
  connections: Connection[];
}

/** Imports can double a model with every file. In elements; ToR-ORd has under 10 000. */
const MOST_IMPORTED = 200_000;
/** What an import counts as, however little it brings. */
const PER_IMPORT = 100;

/** The components that each one encapsulates. */
function hierarchyOf({ model }: Document): Map<string, string[]> {
  const encapsulates = (group: XmlElement): boolean =>
    childrenNamed(group, "relationship_ref")
      .some(({ attributes }) => attributes.get("relationship") === "encapsulation");
  const trees = [
    ...childrenNamed(model, "group").filter(encapsulates),
    ...childrenNamed(model, "encapsulation"),
  ];
  const children = new Map<string, string[]>();
  for (const parent of trees.flatMap((tree) => descendants(tree))) {
    if (parent.name !== "component_ref") continue;
    const name = attribute(parent, "component");
    const inner = childrenNamed(parent, "component_ref").map((ref) => attribute(ref, "component"));
    children.set(name, [...children.get(name) ?? [], ...inner]);
  }
  return children;
}

/** The components that a file defines or imports, by the names that it has for them. */
function declaredIn({ model, imports }: Document): Map<string, XmlElement> {
  const declared = new Map<string, XmlElement>();
  for (const parent of [model, ...imports.map(({ element }) => element)]) {
    for (const component of childrenNamed(parent, "component")) {
      const name = attribute(component, "name");
      if (declared.has(name)) throw new InputError(`${name} is declared twice.`, component.place);
      declared.set(name, component);
    }
  }
  return declared;
}

class Flattener implements FlatModel {
  readonly components: Component[] = [];
  readonly connections: Connection[] = [];
  readonly #taken = new Set<string>();
  #imported = 0;

  /** Adds the components of `document` that `names` renames, and what joins them. */
  include(document: Document, names: Map<string, string>): void {
    const { model } = document, declared = declaredIn(document);
    for (const name of names.values()) this.#taken.add(name);
    for (const element of childrenNamed(model, "component")) {
      const name = names.get(attribute(element, "name"));
      if (name !== undefined) this.components.push({ name, element, document });
    }
    for (const element of childrenNamed(model, "connection")) {
      const [ends = element] = childrenNamed(element, "map_components");
      const own = [1, 2].map((side) => attribute(ends, `component_${side}`));
      for (const name of own) checkDeclared(name, declared, ends.place);
      const components = own.flatMap((name) => names.get(name) ?? []);
      if (components.length === 2) this.connections.push({ components, element });
    }
    // In CellML 1.1 the components of one import stay connected; in 2.0 each is a copy of its own.
    for (const { element, document: source } of document.imports) {
      const wanted = childrenNamed(element, "component")
        .filter((component) => names.has(attribute(component, "name")));
      const distinct = new Set(wanted.map((component) => attribute(component, "component_ref")));
      const together = distinct.size === wanted.length && !model.namespace?.includes("/2.0");
      const copies = together ? [wanted] : wanted.map((component) => [component]);
      for (const copy of copies) if (copy.length) this.#import(source, copy, names);
    }
  }

  #import(source: Document, wanted: XmlElement[], outerNames: Map<string, string>): void {
    const declared = declaredIn(source), hierarchy = hierarchyOf(source);
    const names = new Map<string, string>(), { place } = wanted[0];
    for (const component of wanted) {
      const name = attribute(component, "component_ref");
      checkDeclared(name, declared, component.place);
      names.set(name, outerNames.get(attribute(component, "name"))!);
    }
    for (const [parent, renamed] of names) {
      for (const child of hierarchy.get(parent) ?? []) {
        if (!names.has(child)) names.set(child, this.#freeName(child, renamed));
      }
    }
    const copied = [...names.keys()].flatMap((name) => declared.get(name) ?? []);
    this.#imported += PER_IMPORT + source.model.children.length +
      copied.reduce((count, component) => count + descendants(component).length, 0);
    if (this.#imported > MOST_IMPORTED) {
      throw new InputError("the imports make the model too large.", place);
    }
    this.include(source, names);
  }

  /** An encapsulated component keeps its name where no other has it. */
  #freeName(own: string, parent: string): string {
    let name = this.#taken.has(own) ? `${parent}_${own}` : own;
    while (this.#taken.has(name)) name += "_";
    this.#taken.add(name);
    return name;
  }
}

function checkDeclared(name: string, declared: Map<string, XmlElement>, place: Place): void {
  if (declared.has(name)) return;
  throw new InputError(`no component "${name}". ${suggest(name, declared.keys())}`, place);
}

export function flatten(document: Document): FlatModel {
  const flattener = new Flattener();
  flattener.include(document, new Map([...declaredIn(document).keys()].map((own) => [own, own])));
  return flattener;
}
