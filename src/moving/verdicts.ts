/** For each definition: whether it runs as it is, and what it still needs. */
import { findHandler } from '../handlers/invoke';
import { holdsUnported } from '../handlers/unported';
import type { Definition } from '../model/definition';
import type { Diagnostic, Position } from '../model/diagnostics';
import { workItemsOf } from '../model/inventory';
import { isRuleSet, RULE_SET_PREFIX } from '../model/rule-set';
import type { ReadDefinition } from '../readers';
import type { ClassNeed } from '../readers/drl/findings';
import { textOfFile } from '../readers/encoding';
import { calleesOf, classesOf, javaOfClass, type Application } from './application';
import { kjarNeeds } from './kjar-needs';
import { settingNeeds, type Configured } from './setting-needs';
import { needOf, originOf, workItemText, workItemVerdict } from './work-item-needs';

export interface Need extends Position {
  /** A `change` is one to the file itself. */
  kind: 'class' | 'workItem' | 'setting' | 'process' | 'rules' | 'kjar' | 'change';
  name: string;
  message: string;
  file: string;
  /** The file that has the application's Java for it. */
  java?: string;
}

export interface Verdict {
  file: string;
  /** Absent for a file with errors. */
  process?: string;
  ruleSet?: string;
  verdict: 'runs' | 'needs' | 'fails';
  needs: Need[];
}

/** The warnings after which something will not happen as it did in jBPM. */
const NEEDS_BY_CODE = new Map<string, [kind: Need['kind'], name?: string]>([
  ['unknown-template', ['setting', 'mail.templates']],
  ['needs-directory', ['setting', 'identity']],
  ['empty-group', ['rules']],
  ['unknown-class', ['change']],
  ['unknown-language', ['change']],
  ['unsupported', ['change']],
  ['unknown-node', ['change']],
]);

export function memberText({ kind, member = '' }: ClassNeed): string {
  const [, name = member, arity] = /^(.*)\/(\d+)$/.exec(member) ?? [];
  if (kind === 'type') return 'its facts';
  const taking = arity === undefined ? '' : `with ${arity} argument${arity === '1' ? '' : 's'}`;
  return [kind, kind === 'constructor' ? '' : name, taking].filter(Boolean).join(' ');
}

function* needsOf(
  definition: Definition,
  application: Application,
  configured: Configured,
): Generator<Omit<Need, 'file'>> {
  const { config } = configured;
  for (const { handler } of classesOf(definition)) {
    const registered = findHandler(config.handlers ?? {}, handler.className);
    if (registered && !holdsUnported(registered)) continue;
    const message = registered
      ? 'not ported yet'
      : handler.optional
        ? 'no handler, unless it is a variable'
        : 'no handler';
    yield {
      kind: 'class',
      name: handler.className,
      message,
      ...handler.at,
      java: javaOfClass(application, handler),
    };
  }
  for (const { at, ...use } of workItemsOf(definition)) {
    const need = needOf(use, config, definition);
    const { class: className, java, isReplaced } = originOf(need, application);
    if (need.registered ? !need.unported : need.builtIn && !need.off && !isReplaced) continue;
    const state = need.builtIn && isReplaced ? 'built in' : workItemVerdict(need);
    const was = className === undefined || need.interface || need.command ? '' : `; it was ${className}`;
    yield { kind: 'workItem', name: workItemText(need), message: state + was, ...at, java };
  }
  yield* kjarNeeds(definition, application, config);
  for (const { at, ...need } of settingNeeds(definition, application, configured))
    yield { kind: 'setting', ...need, ...at };
  for (const { name, at } of calleesOf(definition))
    if (
      !application.read.definitions.some((each) =>
        [each.definition.name, each.definition.title].includes(name),
      )
    )
      yield { kind: 'process', name, message: 'it is called, and is not among the sound files', ...at };
}

/** Of several processes in one file, each has the lines up to the next. */
function isAbout(
  { definition, source, companions = [] }: ReadDefinition,
  all: readonly ReadDefinition[],
): (place: Position & { file: string }) => boolean {
  const starts = all.flatMap((each) => (each.source === source ? each.definition.at.line : []));
  const { line: first } = definition.at;
  const [from, to] = [
    starts.some((line) => line < first) ? first : 0,
    Math.min(...starts.filter((line) => line > first)),
  ];
  return ({ file, line }) =>
    (file === source.name && line >= from && line < to) || companions.some(({ name }) => name === file);
}

export function verdictsOn(
  application: Application,
  configured: Configured,
  diagnostics: readonly Diagnostic[],
): Verdict[] {
  const { definitions, needs: ofRules } = application.read;
  const sound = definitions.map((read): Verdict => {
    const { definition, source } = read;
    const concerns = isAbout(read, definitions);
    const isRules = isRuleSet(definition.name);
    const all = [
      ...[...needsOf(definition, application, configured)].map((need) => ({ ...need, file: source.name })),
      // Facts need no description. What rules make or call does.
      ...ofRules
        .filter((need) => need.kind !== 'type' && concerns(need))
        .map(({ file, line, column, ...need }): Need => {
          const message = `rules use its ${memberText({ file, line, column, ...need })}`;
          return {
            kind: 'setting',
            name: `classes.${need.class}`,
            message,
            file,
            line,
            column,
            java: application.java.fileOf(need.class),
          };
        }),
      ...diagnostics.filter(concerns).flatMap(({ code, message, file, line, column }): Need[] => {
        const [kind, name = code] = NEEDS_BY_CODE.get(code) ?? [];
        return kind ? [{ kind, name, message, file, line, column }] : [];
      }),
    ];
    const needs = all.filter(
      (need, index) =>
        all.findIndex(({ name, message }) => name === need.name && message === need.message) === index,
    );
    const name = isRules
      ? { ruleSet: definition.name.slice(RULE_SET_PREFIX.length) }
      : { process: definition.name };
    return { file: source.name, ...name, verdict: needs.length > 0 ? 'needs' : 'runs', needs };
  });
  const failing = diagnostics.filter(({ severity, code }) => severity === 'error' || code === 'unread-rules');
  const unsound = [...new Set(failing.map(({ file }) => file))].map((file): Verdict => {
    const needs = failing.flatMap(({ code: name, message, line, column, ...each }): Need[] =>
      each.file === file ? [{ kind: 'change', name, message, file, line, column }] : [],
    );
    return { file, verdict: 'fails', needs };
  });
  // A rule set is left out whole if one of its files has an error.
  const judged = new Set([
    ...unsound.map(({ file }) => file),
    ...definitions.flatMap(({ source, companions = [] }) => [source, ...companions].map(({ name }) => name)),
  ]);
  const heldBack = application.read.files.flatMap(({ name: file, content }): Verdict[] => {
    if (
      judged.has(file) ||
      unsound.length === 0 ||
      !/\.r?(drl|dslr)$/i.test(file) ||
      !/^\s*rule\b/m.test(textOfFile(content))
    )
      return [];
    const message = 'another file of its package has an error';
    return [
      {
        file,
        verdict: 'needs',
        needs: [{ kind: 'rules', name: 'package', message, file, line: 1, column: 1 }],
      },
    ];
  });
  return [...sound, ...unsound, ...heldBack].sort((a, b) =>
    a.file.localeCompare(b.file, 'en', { numeric: true }),
  );
}
