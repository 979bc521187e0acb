/** Instances and tasks as text. */
import type { InstanceSummary, InstanceView, TaskSummary } from '../client';
import { shellWord, table } from './output';

function assignee({ actor, pool }: TaskSummary): string {
  return actor || (pool.length > 0 ? `pool: ${pool.join(', ')}` : 'nobody');
}

export function tasksTable(tasks: readonly TaskSummary[], indent = ''): string {
  const rows = tasks.map((task) => [
    task.id,
    task.name ?? '',
    assignee(task),
    task.due ?? '',
    task.transitions.join(', '),
  ]);
  return table([['TASK', 'NAME', 'FOR', 'DUE', 'TRANSITIONS'], ...rows], indent);
}

export function instancesTable(instances: readonly InstanceSummary[]): string {
  const rows = instances.map(({ id, process, version, state, incidents, waiting }) => [
    id,
    process,
    String(version),
    incidents > 0 ? `${state}, incident` : state,
    waiting.join(', '),
  ]);
  return table([['INSTANCE', 'PROCESS', 'VERSION', 'STATE', 'WAITING IN'], ...rows]);
}

/** The command that would most likely move the instance on, without the program's name. */
export function nextCommand({ id, incidents, tasks, tokens }: InstanceView): string | undefined {
  const way = ([first]: string[]): string => (first === undefined ? '' : ` --transition ${shellWord(first)}`);
  const [task] = tasks;
  const waiting = tokens.filter((token) => token.waiting);
  const token = waiting.at(-1);
  if (incidents.length > 0) return `retry ${shellWord(id)}`;
  if (task) return `complete ${shellWord(task.id)}${way(task.transitions)}`;
  return (
    token &&
    `signal ${shellWord(id)}${waiting.length > 1 ? ` --node ${shellWord(token.node ?? '')}` : ''}${way(token.transitions)}`
  );
}

export function describeInstance(view: InstanceView): string {
  const section = (title: string, rows: string[][]): string[] =>
    rows.length > 0 ? [`\n${title}`, table(rows, '  ')] : [];
  const elsewhere = (instance: string): string => (instance === view.id ? '' : ` (in ${instance})`);
  const next = nextCommand(view);
  return [
    `${view.id} (${view.process}, version ${view.version}) is ${view.state}.`,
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
      'Refused signals',
      view.refusals.map(({ at, command, reason }) => [at, command, reason]),
    ),
    ...(next === undefined ? [] : [`\nNext, for example: tokenway ${next}`]),
  ].join('\n');
}
