/** One knowledge base of a kjar, read: its processes, with what they take along of its handlers, listeners and strategy. */
import path from 'node:path';
import { readSources, type Read, type ReadOptions } from '..';
import type { Definition } from '../../model/definition';
import { conditionsOf, workItemsOf } from '../../model/inventory';
import type { KjarSettings, RuntimeStrategy } from '../../model/kjar';
import { isRuleSet } from '../../model/rule-set';
import type { SourceFile } from '../source-file';
import { filesOf, withIncludes, type Chosen } from './bases';
import type { Kjar } from './kjar';
import type { KnowledgeBase } from './kmodule';
import type { Reports } from './reports';
import { readWiring, type Wiring } from './wiring';

export const UNSHAREABLE =
  'The rules match on an instance or its work items, which a shared session cannot see.';

export interface Gathered {
  files: SourceFile[];
  wiring: Wiring;
  /** What its rules are called. */
  ruleSet: string;
}

export interface UnitOptions extends ReadOptions {
  /** It comes before the descriptor's. */
  strategy?: RuntimeStrategy;
  /** Of the session that its instances share. By default the rule set's name. */
  sessionIdOf?: (rules: Definition) => string;
}

export interface KjarUnit {
  read: Read;
  /** Not the one that was asked for, if the rules cannot be shared. */
  strategy: RuntimeStrategy;
  session?: KjarSettings['session'];
}

export function fileNameOf({ name }: Kjar): string {
  return path.basename(path.resolve(name));
}

/** `bases` are those of the kjar, and then those of its dependencies. `family` is its name with no version. */
export function gather(
  chosen: Chosen,
  bases: readonly KnowledgeBase[],
  family: string,
  reports: Reports,
  archiveOf = fileNameOf,
): Gathered {
  const kjars = [...new Set(bases.map(({ kjar }) => kjar))];
  const { base } = chosen;
  const included = withIncludes(base, bases);
  return {
    wiring: readWiring(chosen, kjars, reports),
    files: filesOf(included, archiveOf, reports),
    ruleSet: base.isDefault && base.kjar === kjars[0] ? family : `${family}:${base.name}`,
  };
}

export function readGathered(
  { files, wiring, ruleSet }: Gathered,
  { strategy: asked, sessionIdOf = ({ name }): string => name, ...options }: UnitOptions,
): KjarUnit {
  const read = readSources(files, { ...options, ruleSet: options.ruleSet ?? ruleSet });
  const all = read.definitions.map(({ definition }) => definition);
  const wanted = asked ?? wiring.strategy?.name ?? 'per-instance';
  const isShared = wanted === 'singleton' && all.some(({ ruleSets }) => ruleSets);
  const rules = isShared ? all.find(({ name }) => isRuleSet(name)) : undefined;
  if (rules?.rulesWatch && !asked)
    wiring.strategy?.diagnostics.warning(
      'kjar-setting',
      wiring.strategy.at,
      `${UNSHAREABLE} So each instance has its own facts.`,
      'Write PER_PROCESS_INSTANCE here.',
    );
  const session = rules && !rules.rulesWatch ? { id: sessionIdOf(rules), ruleSet: rules.name } : undefined;
  const definitions = read.definitions.map((each) => ({
    ...each,
    definition: withKjarSettings(each.definition, wiring, session),
  }));
  return { read: { ...read, definitions }, strategy: rules?.rulesWatch ? 'per-instance' : wanted, session };
}

function withKjarSettings(
  definition: Definition,
  wiring: Wiring,
  session: KjarSettings['session'],
): Definition {
  if (isRuleSet(definition.name) || !definition.scope) return definition;
  const used = new Set(workItemsOf(definition).map(({ name }) => name));
  const handlers = [...wiring.handlers].filter(([name]) => used.has(name));
  const listeners = [...wiring.listeners];
  const readsFacts = (): boolean =>
    (definition.globals ?? []).length > 0 ||
    conditionsOf(definition).length > 0 ||
    /(Kie|Knowledge|kie|knowledge)Runtime/.test(JSON.stringify(definition));
  const kjar: KjarSettings = {
    ...(handlers.length > 0 && { handlers: Object.fromEntries(handlers) }),
    ...(listeners.length > 0 && { listeners }),
    ...(session && { session }),
    ...(session && readsFacts() && { readsFacts: true }),
  };
  return { ...definition, kjar, readsSettings: definition.readsSettings || listeners.length > 0 };
}
