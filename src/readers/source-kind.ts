/** Which reader a file goes to. docs/files.md has the rules. */
import { decodeText } from './encoding';
import { headOf, isWorkDefinitionText, xmlDialectOf } from './sniffing';
import type { SourceFile } from './source-file';

export type SourceKind = 'xml' | 'rules' | 'dsl' | 'work-definitions' | 'yaml';

const BY_SUFFIX: [RegExp, SourceKind][] = [
  [/\.r?(drl|dslr)$/i, 'rules'],
  [/\.dsl$/i, 'dsl'],
  [/\.wid$/i, 'work-definitions'],
  [/\.(ya?ml|tosca)$/i, 'yaml'],
];

export const TOSCA_KEY = /^["']?tosca_definitions_version["']?\s*:/m;
const POLICY_KEY = /(^|[\s{,])["']?(workflow_name|cron_expression|metricEventTtl)["']?[ \t]*:/;
const DSL_ENTRY = /^[ \t]*\[(when|then|condition|consequence|keyword|\*)\].*=/m;
const DRL_STATEMENT =
  /^[ \t]*((rule|query|declare|global|function|expander)[ \t]+["'\w]|package[ \t]+[\w.]+;?[ \t]*$)/m;

/** XML is told by its root element later, and so is whatever shows nothing: that reader says what is expected. */
function kindByContent({ name, content }: SourceFile): SourceKind {
  const head = headOf(content);
  if (head.trimStart().startsWith('<') || xmlDialectOf(head)) return 'xml';
  const text = decodeText(content);
  if (TOSCA_KEY.test(text)) return 'yaml';
  if (DSL_ENTRY.test(text)) return 'dsl';
  if (/\.conf$/i.test(name) || isWorkDefinitionText(text)) return 'work-definitions';
  if (DRL_STATEMENT.test(text)) return 'rules';
  return POLICY_KEY.test(text) ? 'yaml' : 'xml';
}

/** Every reader asks of every file. */
const known = new WeakMap<SourceFile, SourceKind>();

export function kindOfSource(source: SourceFile): SourceKind {
  const kind =
    known.get(source) ?? BY_SUFFIX.find(([suffix]) => suffix.test(source.name))?.[1] ?? kindByContent(source);
  known.set(source, kind);
  return kind;
}
