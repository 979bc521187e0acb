/** A place in a file. Both count from 1. */
export interface Position {
  line: number;
  column: number;
}

/** Something wrong, or worth a second look, in a file. docs/diagnostics.md explains each code. */
export interface Diagnostic extends Position {
  file: string;
  /** An error keeps the file from being deployed; a warning does not. */
  severity: 'error' | 'warning';
  code: string;
  message: string;
  /** What to do about it. */
  hint: string;
}

/** Of each severity, for one file. */
const MAX_DIAGNOSTICS = 500;

class Abandoned extends Error {}

/** Collects the diagnostics of one file, so that a reader can go on and report all of them in one pass. */
export class Diagnostics {
  private readonly found: Diagnostic[] = [];
  private readonly counts = { error: 0, warning: 0 };
  private canAbandon = false;

  constructor(readonly file: string) {}

  error(code: string, at: Position, message: string, hint: string): void {
    this.add('error', code, at, message, hint);
    if (this.counts.error > MAX_DIAGNOSTICS) this.abandon();
  }

  warning(code: string, at: Position, message: string, hint: string): void {
    this.add('warning', code, at, message, hint);
  }

  /** Runs a reader that may be given up halfway, since each hint can cost a look at the whole file. */
  reading<T>(read: () => T): T | undefined {
    this.canAbandon = true;
    try {
      return read();
    } catch (error) {
      if (error instanceof Abandoned) return undefined;
      throw error;
    } finally {
      this.canAbandon = false;
    }
  }

  /** After an error, ends the `reading` that is under way, if there is one. */
  abandon(): void {
    if (this.canAbandon) throw new Abandoned();
  }

  private add(
    severity: Diagnostic['severity'],
    code: string,
    at: Position,
    message: string,
    hint: string,
  ): void {
    const count = ++this.counts[severity];
    const place = { file: this.file, line: at.line, column: at.column, severity };
    if (count <= MAX_DIAGNOSTICS)
      this.found.push({ ...place, code, message: brief(message), hint: brief(hint) });
    else if (count === MAX_DIAGNOSTICS + 1)
      this.found.push({
        ...place,
        code: 'too-large',
        message: `The file has more than ${MAX_DIAGNOSTICS.toLocaleString('en-US')} ${severity}s, and the others are not shown.`,
        hint: 'Mend these first.',
      });
  }

  /** Takes in those of another reading, perhaps of a file that this one imports. What was found twice counts once. */
  include(other: Diagnostics): void {
    for (const each of withoutRepeats(other.found)) this.found.push(each);
  }

  list(): Diagnostic[] {
    return this.found.toSorted(
      (a, b) => Number(a.file > b.file) - Number(a.file < b.file) || a.line - b.line || a.column - b.column,
    );
  }
}

/** A message quotes names, which can be as long as the file. */
function brief(text: string): string {
  return text.length > 3_000 ? `${text.slice(0, 1_500)}…${text.slice(-500)}` : text;
}

export function withoutRepeats(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  return [...new Map(diagnostics.map((each) => [formatDiagnostic(each), each])).values()];
}

export function hasErrors(diagnostics: readonly Diagnostic[]): boolean {
  return diagnostics.some(({ severity }) => severity === 'error');
}

export function formatDiagnostic({ file, line, column, severity, code, message, hint }: Diagnostic): string {
  return `${file}:${line}:${column}: ${severity}: ${message} [${code}]\n  ${hint}`;
}

/** Lists names for a message, briefly. */
export function quoted(names: Iterable<string>, most = 12): string {
  const all = [...new Set(names)];
  const shown = all.slice(0, most).map((name) => `"${name}"`);
  return all.length > most ? `${shown.join(', ')} and ${all.length - most} more` : shown.join(', ');
}

export function messageOf(error: unknown): string {
  return typeof error === 'object' && error !== null && 'message' in error
    ? String(error.message)
    : String(error);
}
