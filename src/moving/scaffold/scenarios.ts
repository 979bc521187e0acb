/** A first scenario for a process. It is played as it is written, so that it expects what happens today. */
import path from 'node:path';
import { BUILT_IN_HANDLERS } from '../../handlers/built-in';
import { EXPRESSION_HANDLER } from '../../model/assignment-expression';
import type { Definition } from '../../model/definition';
import { graphOf } from '../../model/graph';
import { groupBy } from '../../model/grouping';
import { conditionsOf, handlersOf } from '../../model/inventory';
import { own, type JsonObject } from '../../model/json';
import { groupsNamedBy, isRuleSet } from '../../model/rule-set';
import type { ReadDefinition } from '../../readers';
import { playScenario } from '../../testing/scenarios/play';
import { IN_MEMORY } from '../../testing/scenarios/stage';
import { baseOf, calleesOf, constantsOf, type Application } from '../application';
import { relative } from './code';
import { sampleGlobals, sampleVariables, SOMEBODY } from './samples';
import type { Carried } from './settings';
import { Walk } from './walk';

export interface FirstScenario {
  json?: object;
  /** Why it does not get to the end, or why there is none. */
  remark?: string;
}

/** The process, and then those that it calls. Of two with one name, the nearer file is meant. */
function withCallees(
  read: ReadDefinition,
  all: readonly ReadDefinition[],
): [ReadDefinition, ...ReadDefinition[]] {
  const found = new Set([read]);
  const distance = ({ source }: ReadDefinition): number =>
    path.relative(read.source.name, source.name).split(path.sep).length;
  for (const { definition } of found)
    for (const { name } of calleesOf(definition)) {
      const named = all.filter((each) => each.definition.name === name || each.definition.title === name);
      const [nearest] = named.sort((a, b) => distance(a) - distance(b));
      if (nearest && !named.some((each) => found.has(each))) found.add(nearest);
    }
  return [...found] as [ReadDefinition, ...ReadDefinition[]];
}

function ruleSetsOf(processes: readonly ReadDefinition[], all: readonly ReadDefinition[]): ReadDefinition[] {
  const groups = processes.flatMap(({ definition }) => groupsNamedBy(definition));
  const folders = processes.flatMap(({ definition, source }) =>
    conditionsOf(definition).length > 0 ? path.dirname(source.name) : [],
  );
  return all.filter(
    ({ definition: { name, ruleGroups = [] }, source }) =>
      isRuleSet(name) &&
      (ruleGroups.some((group) => groups.includes(group)) || folders.includes(path.dirname(source.name))),
  );
}

/** A decision's stub takes the transition at `choice` among those that all its nodes have. */
function stubsFor(definitions: readonly Definition[], choice: number): JsonObject | undefined {
  const uses = definitions.flatMap(handlersOf).filter(({ handler: { className, fields } }) =>
    // A scenario has no directory to ask.
    className === EXPRESSION_HANDLER
      ? JSON.stringify(fields).includes('-->')
      : !own(BUILT_IN_HANDLERS, className),
  );
  const stubs = groupBy(uses, ({ handler }) => handler.className).map((all): [string, JsonObject] => {
    const name = all[0].handler.className;
    const ways = definitions.flatMap((definition) =>
      definition.nodes.flatMap((node) =>
        node.kind === 'decision' && node.handler?.className === name
          ? [graphOf(definition).flowNames(node)]
          : [],
      ),
    );
    const shared = ways[0]?.filter((way) => ways.every((each) => each.includes(way)));
    const assigns = all.every(({ kind }) => kind === 'assignment');
    const returns = shared?.at(choice) ?? ways[0]?.at(choice) ?? (assigns ? SOMEBODY : undefined);
    return [name, returns === undefined ? {} : { returns }];
  });
  return stubs.length > 0 ? Object.fromEntries(stubs) : undefined;
}

function expectationOf({ state = null, waiting, calls, mail }: JsonObject): JsonObject {
  if (state === 'failed') return { state };
  const sent = (mail as JsonObject[]).map(({ to = [], subject = '' }) => ({ to, subject }));
  const lists = Object.entries({ waiting, calls, mail: sent }).filter(
    ([, list]) => Array.isArray(list) && list.length > 0,
  );
  return { state, ...(Object.fromEntries(lists) as JsonObject) };
}

/** `placeOf` gives the file on disk that has a source. */
export async function firstScenario(
  read: ReadDefinition,
  application: Application,
  { config }: Carried,
  { file, out, placeOf }: { file: string; out: string; placeOf: (source: string) => string },
): Promise<FirstScenario> {
  const base = baseOf(application, read.definition);
  const all = application.read.definitions;
  const processes = withCallees(read, all);
  const definitions = processes.map(({ definition }) => definition) as [Definition, ...Definition[]];
  // A kjar's process runs with all the rules of its knowledge base, and no others.
  const ruleSets = base
    ? base.read.definitions.filter(({ definition }) => isRuleSet(definition.name))
    : ruleSetsOf(processes, all);
  const units = [...processes, ...ruleSets];
  const globals = sampleGlobals(units.map(({ definition }) => definition));
  const sources = units.flatMap(({ source, companions = [] }) => [source, ...companions]);
  const folder = path.dirname(file);
  const constants = definitions.flatMap((each) =>
    constantsOf(each, { ...application.old, values: config.constants ?? {} }),
  );
  const usesTemplates = definitions.some((each) => JSON.stringify(each).includes('"template":'));
  const templates = usesTemplates ? config.mail?.templates : undefined;
  const setting = {
    definitions: [...new Set(sources.map(({ name }) => relative(folder, placeOf(name))))],
    globals: Object.keys(globals).length > 0 ? globals : undefined,
    constants: constants.length > 0 ? Object.fromEntries(constants) : undefined,
    mailTemplates: templates && relative(folder, path.resolve(out, templates)),
    classes: sources.length > processes.length ? config.classes : undefined,
  };

  const samples = sampleVariables(read.definition, Object.keys(config.constants ?? {}));
  let best: { score: number; stubs?: object; steps: object[]; failure?: string; error?: string } | undefined;
  const tries = [0, -1].flatMap((choice) =>
    [samples, {}].map((variables) => ({ variables, stubs: stubsFor(definitions, choice) })),
  );
  for (const { variables, stubs } of new Map(tries.map((each) => [JSON.stringify(each), each])).values()) {
    const walk = new Walk(definitions, variables);
    const json = JSON.parse(JSON.stringify({ ...setting, stubs, steps: walk.steps })) as object;
    const { seen, error } = await playScenario(file, IN_MEMORY, application.modules, {
      json,
      next: (view) => walk.next(view),
    });
    const { state, reason } = seen.at(-1) ?? {};
    const failure = typeof reason === 'string' ? reason : undefined;
    // A step that fails is left for the user to add, unless it is the only one.
    const good = failure !== undefined && seen.length > 1 ? seen.slice(0, -1) : seen;
    const score = (state === 'completed' ? 1_000 : 0) + seen.length - (failure === undefined ? 0 : 1);
    const steps = good.map((each, index) => ({ ...walk.steps[index], expect: expectationOf(each) }));
    if (!best || score > best.score) best = { score, stubs, steps, failure, error };
    if (state === 'completed') break;
  }
  const { stubs, steps = [], failure, error } = best ?? {};
  if (steps.length === 0) return { remark: `It cannot be played. ${error ?? ''}` };
  const remark = failure && `It stops short of the end, and may need other values or stubs: ${failure}`;
  const description = [
    'One way through, with guessed values. It expects what Tokenway did, so hold it against jBPM.',
    remark,
  ]
    .join(' ')
    .trim();
  return { json: { description, ...setting, stubs, steps }, remark };
}
