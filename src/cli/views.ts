/** Instances, tasks and facts as text. */
import type { Deployment, Execution, HeldFact, InstanceSummary, InstanceView, TaskSummary } from '../client';
import { fromJavaScript } from '../model/plain';
import { counted, section, shellWord, table } from './output';

function assignee({ actor, pool }: TaskSummary): string {
  return actor || (pool.length > 0 ? `pool: ${pool.join(', ')}` : 'nobody');
}

export function tasksTable(tasks: readonly TaskSummary[], indent = ''): string {
  const rows = tasks.map((task) => [
    task.id,
    task.title ?? '',
    assignee(task),
    task.state,
    task.due ?? '',
    task.transitions.join(', '),
  ]);
  return table([['TASK', 'NAME', 'FOR', 'STATE', 'DUE', 'TRANSITIONS'], ...rows], indent);
}

export function instancesTable(instances: readonly InstanceSummary[]): string {
  const rows = instances.map(({ id, process, version, state, isSuspended, incidents, waiting }) => [
    id,
    process,
    String(version),
    `${isSuspended ? 'suspended' : state}${incidents > 0 ? ', incident' : ''}`,
    waiting.join(', '),
  ]);
  return table([['INSTANCE', 'PROCESS', 'VERSION', 'STATE', 'WAITING IN'], ...rows]);
}

export function versionsIn({ processes, ruleSets, windows }: Deployment): { text: string; isNew: boolean }[] {
  return [
    ...processes.map(({ process, version, isNew }) => ({ text: `"${process}", version ${version}`, isNew })),
    ...ruleSets.map(({ ruleSet, version, isNew }) => ({
      text: `the rule set "${ruleSet}", version ${version}`,
      isNew,
    })),
    ...(windows?.dsls ?? []).map(({ name, isNew }) => ({ text: `the DSL "${name}"`, isNew })),
    ...(windows?.policies ?? []).map(({ name, isNew }) => ({ text: `the policy "${name}"`, isNew })),
  ];
}

function valueText(value: unknown): string {
  return JSON.stringify(fromJavaScript(value));
}

export function factsTable(facts: readonly HeldFact[]): string {
  const rows = facts.map(({ handle, entryPoint, fact }) => [
    String(handle),
    `${valueText(fact)}${entryPoint === undefined ? '' : ` in ${entryPoint}`}`,
  ]);
  return table([['HANDLE', 'FACT'], ...rows]);
}

export function describeExecution({ fired, printed, facts, globals }: Execution): string {
  return [
    `Fired ${counted(fired.length, 'rule')}.`,
    ...section(
      'Rules',
      fired.map((rule) => [rule]),
    ),
    ...section(
      'Printed',
      printed.map((line) => [line]),
    ),
    ...section(
      'Facts',
      facts.map((fact) => [valueText(fact)]),
    ),
    ...section(
      'Globals',
      Object.entries(globals).map(([name, value]) => [name, valueText(value)]),
    ),
  ].join('\n');
}

/** The command that would most likely move the instance on, without the program's name. */
export function nextCommand({
  id,
  incidents,
  tasks,
  tokens,
  subscriptions,
  timerDetails,
  suspendedAt,
}: InstanceView): string | undefined {
  const way = ([first]: string[]): string => (first === undefined ? '' : ` --transition ${shellWord(first)}`);
  const [task] = tasks;
  const [event] = subscriptions;
  const waiting = tokens.filter((token) => token.waiting);
  const token = waiting.at(-1);
  if (suspendedAt !== undefined) return `resume ${shellWord(id)}`;
  if (incidents.length > 0) return `retry ${shellWord(id)}`;
  if (event && (!task || task.name === 'Receive Task'))
    return `send --${event.kind} ${shellWord(event.name)} --instance ${shellWord(id)}`;
  // Completing it would cancel the job.
  if (task?.name === 'BatchJob') return `batch list --instance ${shellWord(id)}`;
  if (task) return `complete ${shellWord(task.id)}${way(task.transitions)}`;
  // A timer with no transition, in a node with none, is a timer event: only time moves that on.
  if (token?.transitions.length === 0 && timerDetails.length > 0) return undefined;
  return (
    token &&
    `signal ${shellWord(id)}${waiting.length > 1 ? ` --node ${shellWord(token.node ?? '')}` : ''}${way(token.transitions)}`
  );
}

export function describeInstance(view: InstanceView): string {
  const elsewhere = (instance: string): string => (instance === view.id ? '' : ` (in ${instance})`);
  const next = nextCommand(view);
  return [
    `${view.id} (${view.process}, version ${view.version}) is ${view.suspendedAt === undefined ? view.state : `suspended, since ${view.suspendedAt}`}${view.error === null ? '' : `, by the error ${view.error}`}.`,
    ...section(
      'Incidents',
      view.incidents.map(({ id, instance, node, place, message }) => [
        `${id}${elsewhere(instance)}`,
        node ?? '',
        place ?? '',
        message,
      ]),
    ),
    ...section(
      'Running',
      view.running.map(({ node, summary }) => [node ?? '', summary]),
    ),
    ...section(
      'Waiting in',
      view.tokens
        .filter(({ waiting }) => waiting)
        .map(({ node, instance, transitions }) => [
          `${node ?? ''}${elsewhere(instance)}`,
          transitions.length > 0 ? `-> ${transitions.join(', ')}` : '',
        ]),
    ),
    ...(view.tasks.length > 0 ? ['', tasksTable(view.tasks, '  ')] : []),
    ...section(
      'Listening for',
      view.subscriptions.map(({ kind, name, instance }) => [kind, `${name}${elsewhere(instance)}`]),
    ),
    ...section(
      'Kept messages',
      view.messages.map(({ name, until }) => [name, `until ${until}`]),
    ),
    ...section(
      'Timers',
      view.timerDetails.map(({ id, name, due, repeat }) => [
        name ?? String(id),
        due,
        repeat === null ? '' : `then every ${repeat}`,
      ]),
    ),
    ...section(
      'Variables',
      Object.entries(view.variables).map(([name, value]) => [name, JSON.stringify(value)]),
    ),
    ...section(
      'Modules',
      Object.entries(view.modules ?? {}).map(([name, state]) => [name, JSON.stringify(state)]),
    ),
    ...section(
      'Refused signals',
      view.refusals.map(({ at, command, reason }) => [at, command, reason]),
    ),
    ...(next === undefined ? [] : [`\nNext, for example: tokenway ${next}`]),
  ].join('\n');
}
