/** What is read of a rule file, for its preview. */
import { Diagnostics } from '../model/diagnostics';
import { isRuleSource, readRuleFiles } from '../readers/drl/files';
import type { SourceFile } from '../readers/source-file';
import { positionOf } from '../rules/errors';
import type { Condition } from '../rules/parsing/syntax';
import { sourceOf } from '../rules/rule-base';
import type { Checked } from './shapes';

function typesIn(condition: Condition): string[] {
  if (condition.kind === 'pattern') {
    const { source, type } = condition;
    if (source?.kind === 'collect') return typesIn(source.pattern);
    return source?.kind === 'accumulate' ? typesIn(source.inputs) : [type];
  }
  if ('conditions' in condition) return condition.conditions.flatMap(typesIn);
  if ('condition' in condition) return typesIn(condition.condition);
  return condition.kind === 'accumulate' ? typesIn(condition.inputs) : [];
}

export function outlineOf(name: string, sources: readonly SourceFile[]): Checked['outline'] {
  const opened = sources
    .filter(isRuleSource)
    .map((source) => ({ source, diagnostics: new Diagnostics(source.name) }));
  const file = readRuleFiles(opened).find(({ source }) => source.name === name)?.file;
  if (!file) return undefined;
  const read = sourceOf(file);
  return {
    package: read.package ?? null,
    rules: read.rules.map(({ name: rule, at, attributes, conditions }) => ({
      name: rule,
      line: positionOf(file, at).line,
      group: attributes.ruleflowGroup ?? attributes.agendaGroup ?? null,
      matches: [...new Set(conditions.flatMap(typesIn))],
    })),
    queries: read.queries.map((query) => query.name),
    types: read.types.map(({ type }) => ({
      name: type.name,
      fields: type.fields.map((field) => field.name),
    })),
  };
}
