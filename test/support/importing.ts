import { readArrival } from '../../src/client/importing/schema';
import { tryImport } from '../../src/engine/importing/trial';
import type { Completed, InstanceState, Token } from '../../src/engine/state';
import type { Definition } from '../../src/model/definition';
import { plainValue } from '../../src/model/plain';
import { DEFAULT_SETTINGS } from '../../src/model/settings';
import { Floating, type Value, type Variables } from '../../src/model/values';
import { readSources } from '../../src/readers';
import { MemoryRuntime } from '../../src/testing/memory-runtime';
import { Observations } from '../../src/testing/outside';
import { formatDiagnostic, hasErrors } from '../../src/model/diagnostics';

export const NOW = Date.parse('2026-01-05T09:00:00Z');
export const at = (time: number | undefined) =>
  time === undefined ? undefined : new Date(time).toISOString();
export const inHours = (hours: number) => at(NOW + hours * 3_600_000);

export function stateIn(runtime: MemoryRuntime, id: string): InstanceState {
  return runtime['instances'].get(id)!.state;
}

const jsonOf = (value: Value) =>
  value instanceof Floating ? { $double: plainValue(value) } : plainValue(value);
const valuesOf = (variables: Variables | undefined) =>
  variables && Object.fromEntries([...variables].map(([name, value]) => [name, jsonOf(value)]));
const idsIn = (completed: Completed[] = []): string[] =>
  completed.flatMap(({ node, inner }) => [...idsIn(inner), node.id]);

/** What an export from the old engine would say of an instance that is at rest. */
export function exported(runtime: MemoryRuntime, id: string): object {
  const state = stateIn(runtime, id);
  const isFlow = state.root.node === undefined;
  const { tasks, timers, subscriptions, calls } = state;
  const ended = new Set<Token>();
  for (const { token } of isFlow ? [] : [...tasks, ...timers])
    for (let each = token; each.ended; each = each.parent!) ended.add(each);
  const tokenId = (token?: Token) => (isFlow && (!token?.parent || token.ended) ? undefined : token?.id);
  const describe = (token: Token) => {
    const { node, parent, loop } = token;
    const call = calls.find((each) => each.token === token && each.awaited);
    const items = loop?.lists.get('items') as Value[] | undefined;
    return {
      id: token.id,
      parent: tokenId(parent),
      node: node!.id,
      since: at(token.enteredAt),
      variables: parent && valuesOf(token.variables),
      called: call && exported(runtime, call.child),
      ...(isFlow
        ? {
            from: token.race !== undefined || node!.kind === 'gateway' ? token.from : undefined,
            iteration: parent!.loop && token.variables.get('loopCounter'),
            loop: loop && {
              items: items!.length > 0 ? items!.map(jsonOf) : undefined,
              begun: loop.begun,
              outputs: (loop.lists.get('outputs') as Value[]).map(jsonOf),
            },
          }
        : { name: token.name, ended: token.ended }),
    };
  };
  return {
    process: runtime.view(id).process,
    key: state.key,
    startedAt: at(state.startedAt),
    startedBy: state.startedBy,
    variables: valuesOf(state.root.variables),
    swimlanes: Object.fromEntries(state.swimlanes.map(({ name, actor, pool }) => [name, { actor, pool }])),
    tokens: [...state.tokens.filter(tokenId), ...ended].map(describe),
    tasks: tasks.map((task) => ({
      id: task.id,
      node: task.node?.id,
      name: task.definition.name,
      token: tokenId(task.token),
      signalling: task.signalling,
      actor: task.actor,
      pool: task.pool,
      priority: task.priority,
      due: at(task.due) ?? null,
      createdAt: at(task.createdAt),
      startedAt: at(task.startedAt),
      ...(isFlow ? { inputs: valuesOf(task.inputs) } : { variables: valuesOf(task.variables) }),
    })),
    timers: isFlow
      ? subscriptions.flatMap((subscription) => {
          const timer = timers.find((each) => each.subscription === subscription);
          const { kind, node, token } = subscription;
          return kind === 'timer'
            ? { node: node.id, token: tokenId(token), due: at(timer?.due) ?? null, left: timer?.cycle?.left }
            : [];
        })
      : timers.map(({ definition, token, task, due, transition = null }) => ({
          name: definition.name,
          token: token.id,
          task: task && tasks.includes(task) ? task.id : undefined,
          transition,
          due: at(due),
        })),
    completed: isFlow ? state.tokens.flatMap((token) => idsIn(token.completed)) : [],
  };
}

/** An engine in memory with the files deployed, and with a stub that notes its calls for each class or work item that is named. */
export function site(files: string[], classes: string[] = [], now = NOW) {
  const read = readSources(
    files.map((content, index) => ({
      name: `p${index}.${content.startsWith('<') ? 'xml' : 'drl'}`,
      content,
    })),
  );
  if (hasErrors(read.diagnostics)) throw new Error(read.diagnostics.map(formatDiagnostic).join('\n'));
  const seen = new Observations();
  const handlers = seen.stubbing(Object.fromEntries(classes.map((name) => [name, { returns: 'ann' }])));
  const workItems = Object.fromEntries(
    classes.map((name) => [
      name,
      {
        execute(item: { leaveOpen(): void }) {
          seen.calls.push(name);
          item.leaveOpen();
        },
        abort: () => seen.calls.push(`abort ${name}`),
      },
    ]),
  );
  const services = { handlers, mailer: seen.mailer, settings: DEFAULT_SETTINGS, work: { workItems } };
  const runtime = new MemoryRuntime(now, services as never, seen, true);
  const definitions: Definition[] = read.definitions.map(({ definition }) => definition);
  definitions.forEach((definition) => runtime.deploy(definition));
  return {
    runtime,
    seen,
    view: () => runtime.view('i'),
    /** All that has left the engine since the last call. */
    effects: () =>
      [seen.printed.splice(0), seen.calls.splice(0), seen.mail.splice(0).map(({ to }) => to)].flat(2),
    complete: (node: string) =>
      runtime.command('i', 'completeTask', {
        task: runtime.view('i').tasks.find((task) => task.node === node)!.id,
      }),
    /** As the client does it. Gives the warnings. */
    async import(json: object) {
      const arrival = readArrival({ id: 'i', process: 'p', ...JSON.parse(JSON.stringify(json)) });
      if (Array.isArray(arrival)) throw Object.assign(new Error(arrival[0].message), arrival[0]);
      const { id, process, key, ...imported } = arrival;
      const definition = definitions.find(({ name }) => name === process)!;
      const start = { id, key, imported };
      const { warnings } = tryImport(
        definition,
        { ...start, version: 1 },
        { now, settings: DEFAULT_SETTINGS },
      );
      await runtime.start(process, start);
      return warnings.map(({ path, message }) => `${path.join('.')}: ${message}`);
    },
  };
}
