/** The handlers, listeners and strategy that `kmodule.xml` and the deployment descriptor name. */
import type { Diagnostics, Position } from '../../model/diagnostics';
import { RUNTIME_STRATEGIES, strategyNamed, type RuntimeStrategy } from '../../model/kjar';
import type { XmlElement } from '../xml/element';
import { parseXml } from '../xml/parse';
import { descendantsOf, given, textIn } from '../xml/queries';
import type { Chosen } from './bases';
import type { Kjar } from './kjar';
import type { Reports } from './reports';

const DESCRIPTOR = 'META-INF/kie-deployment-descriptor.xml';

/** jBPM's own listeners log, or do what Tokenway does anyway. */
export const ENGINES_LISTENER =
  /^org\.(drools|kie)\.|^org\.jbpm\.(process|services|runtime|kie|workbench|console|casemgmt|executor)\./;
/** What jBPM hands to a constructor by itself. */
const GIVEN_BY_ENGINE =
  /^(ksession|classLoader|kieContainer|runtimeManager|taskService|executorService|entityManagerFactory|""|null)?$/;
const UNREAD = new Map([
  ['globals', 'Give their values as "globals" in the configuration.'],
  ['required-roles', 'Give roles the permissions for its processes in the configuration.'],
  ['marshalling-strategies', 'Give their counterparts as "storage" in the configuration.'],
  ['environment-entries', 'A handler can read the environment of its worker.'],
]);

interface Place {
  at: Position;
  diagnostics: Diagnostics;
}

export interface Wiring {
  /** Classes, by the work item's name. */
  handlers: Map<string, string>;
  listeners: Set<string>;
  strategy?: Place & { name: RuntimeStrategy };
}

/** As in jBPM, a descriptor comes before the session, and the kjar's own before those of its dependencies. */
export function readWiring({ base, session }: Chosen, kjars: readonly Kjar[], reports: Reports): Wiring {
  const wiring: Wiring = { handlers: new Map(), listeners: new Set() };
  const { diagnostics } = base;
  if (base.element?.attribute('equalsBehavior') === 'equality')
    diagnostics.warning(
      'kjar-setting',
      base.element.attributeAt('equalsBehavior'),
      'equalsBehavior="equality" has no effect: two facts that are equal stay two.',
      'Have the rule that inserts one check that it is not there yet.',
    );
  for (const element of session ? descendantsOf(session.element) : []) {
    const [name, type] = [given(element, 'name'), given(element, 'type')];
    if (type === undefined) continue;
    if (element.name === 'workItemHandler' && name !== undefined) wiring.handlers.set(name, type);
    else if (element.name.endsWith('Listener'))
      addListener(wiring, type, element.name === 'processEventListener', { at: element.at, diagnostics });
  }
  for (const kjar of kjars.toReversed()) {
    const content = kjar.files.get(DESCRIPTOR);
    const own = reports.of(kjar.nameOf(DESCRIPTOR));
    const root = content && parseXml(content, own);
    if (!root) continue;
    readDescriptor(root, wiring, own);
    if (kjar === kjars[0]) wiring.strategy = strategyIn(root, own);
  }
  return wiring;
}

function addListener(
  wiring: Wiring,
  type: string,
  hearsProcesses: boolean,
  { at, diagnostics }: Place,
): void {
  if (ENGINES_LISTENER.test(type)) return;
  if (hearsProcesses) wiring.listeners.add(type);
  else
    diagnostics.warning(
      'kjar-setting',
      at,
      `${type} is not called, since it listens to rules.`,
      "A listener can get the rules that fire, and the changes to facts, from the instances' trails.",
    );
}

function readDescriptor(root: XmlElement, wiring: Wiring, diagnostics: Diagnostics): void {
  const entries = (...lists: string[]): XmlElement[] =>
    root.children(...lists).flatMap(({ elements }) => elements);
  for (const entry of entries('work-item-handlers')) {
    const [name, type] = [textIn(entry.child('name')), classIn(entry, diagnostics)];
    if (name !== undefined && type !== undefined) wiring.handlers.set(name, type);
  }
  for (const entry of entries('event-listeners', 'task-event-listeners')) {
    const type = classIn(entry, diagnostics);
    if (type !== undefined) addListener(wiring, type, true, { at: entry.at, diagnostics });
  }
  for (const [list, hint] of UNREAD) {
    const [first] = entries(list);
    if (first) diagnostics.warning('kjar-setting', first.at, `<${list}> has no effect.`, hint);
  }
}

/** An identifier is a class, `new` and a class, or the name of a bean. Arguments are often passwords, and are not kept. */
function classIn(entry: XmlElement, diagnostics: Diagnostics): string | undefined {
  const identifier = textIn(entry.child('identifier')) ?? '';
  const [, type, inBrackets = ''] = /^(?:new\s+)?([\w.$-]+)\s*(?:\(([^]*)\))?[\s;]*$/.exec(identifier) ?? [];
  const args = [
    ...inBrackets.split(','),
    ...(entry.child('parameters')?.elements.map(({ text }) => text) ?? []),
  ];
  if (type === undefined)
    diagnostics.warning(
      'kjar-setting',
      entry.at,
      'No class can be made out of this identifier, so it has no effect.',
      'Write it as new com.acme.Handler().',
    );
  else if (!args.every((each) => GIVEN_BY_ENGINE.test(each.trim())))
    diagnostics.warning(
      'kjar-setting',
      entry.at,
      `The arguments of ${type} are not passed on.`,
      'Give them to its handler in the configuration.',
    );
  return type;
}

function strategyIn(root: XmlElement, diagnostics: Diagnostics): Wiring['strategy'] {
  const element = root.child('runtime-strategy');
  const text = textIn(element);
  if (!element || text === undefined) return undefined;
  const name = strategyNamed(text);
  if (name) return { name, at: element.at, diagnostics };
  diagnostics.error(
    'kmodule',
    element.at,
    `There is no runtime strategy "${text}".`,
    `Use one of ${Object.keys(RUNTIME_STRATEGIES).join(', ')}.`,
  );
  return undefined;
}
