import { InputError, type Place } from "../../../input/error.ts";

/** A statement, with its continuation lines joined and its comments gone. */
export interface Line {
  text: string;
  indent: number;
  place: Place;
}

/** Metadata, `key: text`, in which brackets and `#` mean nothing. */
export const METADATA = /^\w+\s*:/;

/** The statements of each `[[section]]` of a `.mmt` file. A script is passed over. */
export function splitSections(source: string, file: string): Map<string, Line[]> {
  const rows = source.split("\n"), sections = new Map<string, Line[]>();
  let section: Line[] | undefined;
  for (let row = 0; row < rows.length; row++) {
    const place = { file, line: row + 1 };
    const indent = rows[row].match(/^\s*/)![0].replaceAll("\t", " ".repeat(8)).length;
    const next = (unclosed: string): string => {
      if (++row < rows.length) return rows[row];
      throw new InputError(`the file ends inside ${unclosed}.`, place);
    };
    let text = "", open = 0, rest = rows[row].trim();
    for (;;) {
      const [, code, description] = rest.match(/^([^#:]*)(:.*)?/s)!;
      for (const character of code) open += Number(character === "(") - Number(character === ")");
      text += ` ${code.trim().replace(/\\$/, "").replace(/\s+/g, " ")}`;
      if (description) {
        let quoting = description.split('"""').length === 2;
        while (quoting) quoting = !next("a quotation").includes('"""');
        text += description;
        break;
      }
      if (open <= 0 && !code.trimEnd().endsWith("\\")) break;
      rest = next("an expression");
    }
    text = text.trim();
    const heading = text.match(/^\[\[(\w+)\]\]$/)?.[1];
    if (heading === "script") break;
    if (heading) sections.set(heading, section = []);
    else if (section && text) section.push({ text, indent, place });
    else if (text) throw new InputError("a .mmt file should begin with [[model]].", place);
  }
  return sections;
}
