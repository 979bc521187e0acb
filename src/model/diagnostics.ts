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

/** Collects the diagnostics of one file, so that a reader can go on and report all of them in one pass. */
export class Diagnostics {
  private readonly found: Diagnostic[] = [];

  constructor(readonly file: string) {}

  error(code: string, at: Position, message: string, hint: string): void {
    this.found.push({
      file: this.file,
      line: at.line,
      column: at.column,
      severity: 'error',
      code,
      message,
      hint,
    });
  }

  warning(code: string, at: Position, message: string, hint: string): void {
    this.found.push({
      file: this.file,
      line: at.line,
      column: at.column,
      severity: 'warning',
      code,
      message,
      hint,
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
