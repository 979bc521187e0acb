export type Cell = string | number | boolean | null | undefined;

/**
 * A spreadsheet runs a text that begins with one of these signs, whatever the quotes. One that splits at semicolons or
 * tabs begins a cell after those too, and after a line break. An apostrophe before the sign keeps it text.
 */
const FORMULA = /(?<=^|[;\t\r\n])(?=[\s"]*[=+\-@＝＋－＠])/g;

function cellOf(cell: Cell): string {
  if (typeof cell !== 'string') return String(cell ?? '');
  return `"${cell.replace(FORMULA, "'").replaceAll('"', '""')}"`;
}

/** RFC 4180. The first row is the headings. */
export function csvOf(rows: readonly (readonly Cell[])[]): string {
  return rows.map((row) => `${row.map(cellOf).join(',')}\r\n`).join('');
}
