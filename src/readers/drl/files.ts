/** From DRL, DSL and DSLR files to rule files, which are all DRL. */
import type { Diagnostics } from '../../model/diagnostics';
import type { RuleFile } from '../../model/rule-set';
import { expand, expanderOf } from '../../rules/dsl/expand';
import { readMapping } from '../../rules/dsl/mapping';
import { textOfFile } from '../encoding';
import { baseName, MAX_DEFINITION_SIZE, spellingOf, type SourceFile } from '../source-file';
import { kindOfSource } from '../source-kind';

export interface Opened {
  source: SourceFile;
  diagnostics: Diagnostics;
}

export interface ReadRuleFile extends Opened {
  file: RuleFile;
  /** The DSL files that its sentences come from. */
  mappings: SourceFile[];
}

export function isRuleSource(source: SourceFile): boolean {
  return ['rules', 'dsl'].includes(kindOfSource(source));
}

function folderOf({ name }: SourceFile): string {
  return name.slice(0, -baseName(name).length);
}

/** A rule set has its files as text, so one that is too large for it is refused before it is parsed. */
function fitsRuleSet({ source: { content }, diagnostics }: Opened): boolean {
  if (content.length <= MAX_DEFINITION_SIZE || textOfFile(content).length <= MAX_DEFINITION_SIZE) return true;
  const message = `The rule file is larger than ${MAX_DEFINITION_SIZE / 1e6} MB.`;
  diagnostics.error('too-large', { line: 1, column: 1 }, message, 'Part it into packages.');
  return false;
}

/** A file takes the DSL that its `expander` line names or, as in Drools 5 and later, all that there are. */
export function readRuleFiles(all: readonly Opened[]): ReadRuleFile[] {
  const opened = all.filter(fitsRuleSet);
  const isMapping = ({ source }: Opened): boolean => kindOfSource(source) === 'dsl';
  const mappings = opened.filter(isMapping).map(({ source, diagnostics }) => ({
    source,
    entries: readMapping(textOfFile(source.content, diagnostics), diagnostics),
  }));
  return opened.flatMap((each): ReadRuleFile[] => {
    const { source, diagnostics } = each;
    if (isMapping(each)) return [];
    const [name, text] = [baseName(source.name), textOfFile(source.content, diagnostics)];
    const expander = expanderOf(text);
    if (expander === undefined && !/dslr$/i.test(name))
      return [{ ...each, file: { name, text }, mappings: [] }];
    const wanted = spellingOf(
      baseName(expander ?? ''),
      mappings.map((mapping) => baseName(mapping.source.name)),
    );
    const named = mappings.filter((mapping) => baseName(mapping.source.name) === wanted);
    const candidates = named.length > 0 ? named : mappings;
    const beside = candidates.filter((mapping) => folderOf(mapping.source) === folderOf(source));
    const used = beside.length > 0 ? beside : candidates;
    if (used.length === 0) {
      const line = text.slice(0, Math.max(text.search(/^[ \t]*expander\b/m), 0)).split('\n').length;
      diagnostics.error(
        'missing-dsl',
        { line, column: 1 },
        `Its sentences need ${expander ?? 'a DSL file'}, which is not among the files.`,
        'Deploy the two together.',
      );
      return [];
    }
    const file = {
      name,
      ...expand(
        text,
        used.flatMap(({ entries }) => entries),
        diagnostics,
      ),
    };
    return [{ ...each, file, mappings: used.map((mapping) => mapping.source) }];
  });
}
