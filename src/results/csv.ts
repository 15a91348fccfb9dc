/** A line of headings that any spreadsheet takes as text, whatever the user called them. */
export function csvHeader(names: string[]): string {
  const field = (name: string): string => {
    const text = /^[=+\-@\t\r]/.test(name) ? `'${name}` : name;
    return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  };
  return `${names.map(field).join(",")}\n`;
}

/** A line with a time, in full, and values to seven digits. */
export function csvRow(time: number, values: ArrayLike<number>): string {
  const fields = Array.from(values, (value) => Number(value.toPrecision(7)));
  return `${[Number(time.toPrecision(12)), ...fields].join(",")}\n`;
}
