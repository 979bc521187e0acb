/** Tells the files of schedule windows from others, without loading a YAML parser. */
import { expanderOf } from '../../rules/dsl/expand';
import { textOfFile } from '../encoding';
import { baseName, type SourceFile } from '../source-file';
import { kindOfSource } from '../source-kind';
import { isTosca, isYamlSource } from '../tosca/dialect';

/** One of the two required keys may be mistyped, or missing, if the file otherwise shows what it is. */
export function isPolicyFile(source: SourceFile): boolean {
  if (!isYamlSource(source) || isTosca(source)) return false;
  const text = textOfFile(source.content);
  const has = (key: string, before = '(^|[\\s{,])'): boolean =>
    new RegExp(`${before}["']?(${key})["']?\\s*:`, 'm').test(text);
  const [hasWorkflow, hasCron] = [has('workflow_name'), has('cron_expression')];
  const isMarked = has('windows|policies|conditions|duration', '^');
  return has('metricEventTtl', '^') || (hasWorkflow && hasCron) || (isMarked && (hasWorkflow || hasCron));
}

function folderOf({ name }: SourceFile): string {
  return name.slice(0, -baseName(name).length);
}

/** Those that speak of metrics, and those that lie beside a policy and are not for rules. */
export function windowDsls(all: readonly SourceFile[], withPolicies: readonly SourceFile[]): SourceFile[] {
  const usesDsl = (source: SourceFile): boolean =>
    /dslr$/i.test(source.name) ||
    (kindOfSource(source) === 'rules' && expanderOf(textOfFile(source.content)) !== undefined);
  return all.filter((source) => {
    if (kindOfSource(source) !== 'dsl') return false;
    const isBeside = (other: SourceFile): boolean => folderOf(other) === folderOf(source);
    const isOfMetrics = /\bMetricEvent\s*\(|(Last known|value for) metric ["']/.test(
      textOfFile(source.content),
    );
    const isForRules = all.some((other) => isBeside(other) && usesDsl(other));
    return isOfMetrics ? !isForRules || withPolicies.length > 0 : !isForRules && withPolicies.some(isBeside);
  });
}
