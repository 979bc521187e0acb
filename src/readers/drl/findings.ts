/** What compiling rules has found, as diagnostics of the files that users wrote. */
import type { Diagnostics, Position } from '../../model/diagnostics';
import type { RuleFile } from '../../model/rule-set';
import type { Findings, Need } from '../../rules/compiling/vocabulary';
import { linesOf, positionOf } from '../../rules/errors';
import type { Problem } from '../../rules/parsing/syntax';

export type ClassNeed = Need & Position & { file: string };

const REPORTS: Record<
  Problem['code'],
  (diagnostics: Diagnostics, ...rest: [Position, string, string]) => void
> = {
  'rule-syntax': (diagnostics, ...rest) => diagnostics.error('rule-syntax', ...rest),
  'unknown-field': (diagnostics, ...rest) => diagnostics.error('unknown-field', ...rest),
  'unknown-name': (diagnostics, ...rest) => diagnostics.error('unknown-name', ...rest),
  'duplicate-rule': (diagnostics, ...rest) => diagnostics.error('duplicate-rule', ...rest),
  'unsupported-rule': (diagnostics, ...rest) => diagnostics.error('unsupported-rule', ...rest),
  'replaced-rule': (diagnostics, ...rest) => diagnostics.warning('replaced-rule', ...rest),
};

/** Each way through a rule is compiled, and finds the same again. */
function once<T>(items: readonly T[], keyOf: (item: T) => unknown): T[] {
  return [
    ...new Map(items.toReversed().map((item) => [JSON.stringify(keyOf(item)), item])).values(),
  ].reverse();
}

/** Reports the problems of one file, and gives what it needs of the application's classes. */
export function report({ problems, needs }: Findings, file: RuleFile, diagnostics: Diagnostics): ClassNeed[] {
  const isOwn = (finding: { file: RuleFile }): boolean =>
    finding.file.text === file.text && finding.file.name === file.name;
  for (const { code, at, message, hint } of once(problems.filter(isOwn), (each) => [each.at, each.message])) {
    const { line } = linesOf(file).position(at);
    const expansion = file.origins?.[line - 1]?.[1]
      ? ` The sentence stands for: ${linesOf(file).line(line).trim().slice(0, 1_000)}`
      : '';
    REPORTS[code](diagnostics, positionOf(file, at), message, hint + expansion);
  }
  return once(needs.filter(isOwn), (each) => [each.class, each.kind, each.member]).map(({ at, ...need }) => ({
    ...need,
    file: diagnostics.file,
    ...positionOf(file, at),
  }));
}
