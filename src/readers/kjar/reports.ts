import { Diagnostics, withoutRepeats, type Diagnostic } from '../../model/diagnostics';

export const START = { line: 1, column: 1 };

/** The diagnostics of a kjar and its dependencies, which are about many files. */
export class Reports {
  private readonly byFile = new Map<string, Diagnostics>();

  of(file: string): Diagnostics {
    const diagnostics = this.byFile.get(file) ?? new Diagnostics(file);
    this.byFile.set(file, diagnostics);
    return diagnostics;
  }

  list(): Diagnostic[] {
    return withoutRepeats([...this.byFile.values()].flatMap((each) => each.list()));
  }
}
