/** The process that is studied: one of a file's, with the file's BPSim data. */
import { TokenwayError } from '../client/errors';
import type { Definition } from '../model/definition';
import { Diagnostics, formatDiagnostic, quoted, type Diagnostic } from '../model/diagnostics';
import { isRuleSet } from '../model/rule-set';
import { hintFor } from '../model/spelling';
import { readSources, type ReadDefinition, type ReadOptions } from '../readers';
import type { SourceFile } from '../readers/source-file';
import { parseXml } from '../readers/xml/parse';
import { BPSim } from './parameters/bpsim';
import { NOTHING_STATED, type Scenario } from './parameters/scenario';
import { notesIn } from './rehearsal/notes';
import { Outline } from './rehearsal/outline';

export function refusalOf(diagnostics: readonly Diagnostic[]): TokenwayError {
  const errors = diagnostics.filter(({ severity }) => severity === 'error');
  return new TokenwayError('invalid-definition', errors.map(formatDiagnostic).join('\n'), errors);
}

export class Subject {
  readonly outline: Outline;
  readonly bpsim: BPSim;
  /** Of the BPSim data that has been read. */
  readonly diagnostics: Diagnostics;

  constructor(
    definition: Definition,
    private readonly source: SourceFile,
  ) {
    // What is wrong with the XML is for the readers to say. A topology is no XML at all.
    const root = parseXml(source.content, new Diagnostics(''));
    this.outline = new Outline(definition, notesIn(root));
    this.diagnostics = new Diagnostics(source.name);
    this.bpsim = new BPSim(root, this.outline, this.diagnostics);
    const { scope, name } = definition;
    if (this.outline.starts.length + (scope?.starts.length ?? 0) + (scope?.adHoc?.length ?? 0) === 0)
      throw new TokenwayError(
        'invalid',
        `The process "${name}" has no start, so there is no way through it.`,
      );
  }

  /** One of the file's BPSim scenarios. Without a name, the first if there is one. */
  scenario(name?: string): Scenario {
    const found = this.bpsim.scenario(name);
    if (found || name === undefined) return found ?? NOTHING_STATED;
    throw new TokenwayError(
      'invalid',
      `${this.source.name} has no BPSim scenario "${name}". ${hintFor(name, this.bpsim.names)}`,
    );
  }
}

/** The processes of a file, or the one that is wanted. */
export function processesIn(
  source: SourceFile,
  wanted?: string,
  options?: ReadOptions,
): [ReadDefinition, ...ReadDefinition[]] {
  const { definitions, diagnostics } = readSources([source], options);
  const all = definitions.filter(({ definition }) => !isRuleSet(definition.name));
  const [first, ...others] = all.filter(
    ({ definition: { name, title } }) => wanted === undefined || name === wanted || title === wanted,
  );
  if (first) return [first, ...others];
  if (diagnostics.some(({ severity }) => severity === 'error')) throw refusalOf(diagnostics);
  const names = all.map(({ definition }) => definition.name);
  throw new TokenwayError(
    'invalid',
    names.length > 0
      ? `${source.name} has no process "${wanted ?? ''}". It has ${quoted(names)}.`
      : `${source.name} has no process.`,
  );
}
