import { SaxesParser } from "saxes";
import { InputError, type Place } from "./error.ts";

/** An element, with namespace prefixes dropped from its name and from its attributes' names. */
export interface XmlElement {
  name: string;
  attributes: Map<string, string>;
  /** The default namespace, where this element declares one. */
  namespace?: string;
  children: XmlElement[];
  /** The text before the first child, and after each. */
  texts: string[];
  place: Place;
}

const DEEPEST = 500;
const local = (name: string): string => name.slice(name.indexOf(":") + 1);

/** The root element. Entities that the document defines are never expanded. */
export function parseXml(source: string, file: string): XmlElement {
  const parser = new SaxesParser(), here = (): Place => ({ file, line: parser.line });
  const top: XmlElement = { name: "", attributes: new Map(), children: [], texts: [""], place: {} };
  const open = [top];
  const addText = (text: string): void => {
    const { texts } = open.at(-1)!;
    texts[texts.length - 1] += text;
  };
  parser.on("opentag", (tag) => {
    if (open.length > DEEPEST) throw new InputError("elements are nested too deeply.", here());
    const attributes = Object.entries(tag.attributes).filter(([name]) => !/^xmlns/.test(name));
    const element = {
      name: local(tag.name),
      attributes: new Map(attributes.map(([name, value]) => [local(name), value])),
      namespace: tag.attributes.xmlns,
      children: [],
      texts: [""],
      place: here(),
    };
    open.at(-1)!.children.push(element);
    open.at(-1)!.texts.push("");
    open.push(element);
  });
  parser.on("closetag", () => open.pop());
  parser.on("text", addText);
  parser.on("cdata", addText);
  parser.on("error", ({ message }) => {
    throw new InputError(`not well-formed XML: ${message.replace(/^\d+:\d+: /, "")}`, here());
  });
  // Pasting a file often leaves blank lines before its declaration.
  parser.write(source.replace(/^(\s+)(<\?xml[^>]*>)/, "$2$1")).close();
  return top.children[0];
}

export function childrenNamed(element: XmlElement, name: string): XmlElement[] {
  return element.children.filter((child) => child.name === name);
}

/** The element and everything in it, in the document's order. */
export function descendants(element: XmlElement, found: XmlElement[] = []): XmlElement[] {
  found.push(element);
  for (const child of element.children) descendants(child, found);
  return found;
}

/** An attribute that must be there. */
export function attribute({ name, attributes, place }: XmlElement, wanted: string): string {
  const value = attributes.get(wanted);
  if (value === undefined) throw new InputError(`<${name}> has no "${wanted}".`, place);
  return value.trim();
}
