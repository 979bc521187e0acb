/** What a kjar's processes take with them of its handlers, listeners and strategy. */
import type { Definition } from '../../model/definition';
import { conditionsOf, workItemsOf } from '../../model/inventory';
import type { KjarSettings, RuntimeStrategy } from '../../model/kjar';
import { isRuleSet, nameOf } from '../../model/rule-set';
import type { Read } from '../../readers';
import type { Wiring } from '../../readers/kjar/wiring';
import { TokenwayError } from '../errors';
import { idFor } from '../instances';
import { digestOf } from './packing';

/** The session goes by the rules, so it outlasts versions of the kjar that leave those alone. `owners` keep others' apart. */
export function sharedSessionOf(
  { definitions }: Read,
  asked: RuntimeStrategy | undefined,
  { strategy: described }: Wiring,
  owners: string[],
): { strategy: RuntimeStrategy; session?: KjarSettings['session'] } {
  const strategy = asked ?? described?.name ?? 'per-instance';
  const all = definitions.map(({ definition }) => definition);
  const rules = all.find(({ name }) => isRuleSet(name));
  if (strategy !== 'singleton' || !rules || !all.some(({ ruleSets }) => ruleSets)) return { strategy };
  if (!rules.rulesWatch) {
    const id = idFor(
      nameOf(rules.name),
      digestOf(JSON.stringify([owners, rules.name, rules.rules])).slice(0, 12),
    );
    return { strategy, session: { id, ruleSet: rules.name } };
  }
  const obstacle = 'The rules match on an instance or its work items, which a shared session cannot see.';
  if (asked || !described)
    throw new TokenwayError('invalid', `Nothing was deployed. ${obstacle} Use the strategy "per-instance".`);
  const { diagnostics, at } = described;
  diagnostics.warning(
    'kjar-setting',
    at,
    `${obstacle} So each instance has its own facts.`,
    'Write PER_PROCESS_INSTANCE here.',
  );
  return { strategy: 'per-instance' };
}

export function withKjarSettings(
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

/** A kjar's process runs with the rules and the processes that it came with: all that it, or a rule, names. */
export function calleesInKjar(definition: Definition, all: readonly Definition[]): string[] {
  if (!definition.kjar) return [];
  const text = JSON.stringify([definition.nodes, all.map(({ rules }) => rules)]).replaceAll('\\"', '"');
  return all.flatMap(({ name }) => (isRuleSet(name) || text.includes(`"${name}"`) ? name : []));
}
