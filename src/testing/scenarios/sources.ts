/** The files that a scenario names. */
import { statSync } from 'node:fs';
import path from 'node:path';
import type { Diagnostic } from '../../model/diagnostics';
import { readKjarsAndDefinitions } from '../../readers/deployable';
import { readSourceFile } from '../../readers/files';
import { gatherAtHand } from '../../readers/kjar/at-hand';
import type { Choice } from '../../readers/kjar/bases';
import type { SourceFile } from '../../readers/source-file';

export function placeOf(scenario: string, name: string): string {
  return path.isAbsolute(name) ? name : path.join(path.dirname(scenario), name);
}

/** A file is taken by itself, so that the scenario says all that it plays, and in which order. */
function open(place: string): SourceFile[] {
  return statSync(place, { throwIfNoEntry: false })?.isDirectory()
    ? readKjarsAndDefinitions([place])
    : [readSourceFile(place)];
}

/** Of a kjar, only those of the chosen knowledge base are to be read. */
export function sourcesOf(
  scenario: string,
  { definitions, ...choice }: Choice & { definitions: string[] },
): { sources: SourceFile[]; diagnostics: Diagnostic[] } {
  const kjars = gatherAtHand(
    definitions.flatMap((name) => open(placeOf(scenario, name))),
    choice,
  );
  return {
    sources: [...kjars.others, ...kjars.units.flatMap(({ files }) => files)],
    diagnostics: kjars.diagnostics(),
  };
}
