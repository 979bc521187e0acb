import { messageOf } from '../model/diagnostics';

/** Names and variables are users' text, which must not steer the terminal. */
export function printable(text: string): string {
  return text.replace(
    /[^\P{Cc}\n\t]/gu,
    (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`,
  );
}

export function print(text: string): void {
  process.stdout.write(`${printable(text)}\n`);
}

export function printError(text: string): void {
  process.stderr.write(`${printable(text)}\n`);
}

export function printJson(value: unknown, indent = 2): void {
  process.stdout.write(`${JSON.stringify(value, null, indent)}\n`);
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : noun.endsWith('s') ? 'es' : 's'}`;
}

/** Lines up the columns, the last of which may be of any length. */
export function table(rows: readonly string[][], indent = ''): string {
  const widths = (rows[0] ?? []).map((_, column) => Math.max(...rows.map((row) => row[column]?.length ?? 0)));
  return rows
    .map((row) => (indent + row.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join('  ')).trimEnd())
    .join('\n');
}

/** One argument for a POSIX shell. */
export function shellWord(text: string): string {
  return /^[\p{L}\p{N}_][\p{L}\p{N}_.:/~@-]*$/u.test(text) ? text : `'${text.replaceAll("'", `'\\''`)}'`;
}

/** JavaScript's own errors are our bugs, and keep their stack. The others were written for the user. */
export function reportFailure(error: unknown, asJson: boolean): void {
  process.exitCode = 1;
  const isBug = error instanceof TypeError || error instanceof RangeError || error instanceof ReferenceError;
  const { code = 'error', diagnostics = [] } = Object(error) as { code?: unknown; diagnostics?: unknown[] };
  if (asJson) printJson({ error: { code, message: messageOf(error) }, diagnostics });
  printError(isBug ? (error.stack ?? error.message) : messageOf(error));
}

/** A table under a title, after an empty line. Nothing if it has no rows. */
export function section(title: string, rows: string[][]): string[] {
  return rows.length > 0 ? [`\n${title}`, table(rows, '  ')] : [];
}
