/** The entries of an audit trail, in words. */
import {
  AlarmClock,
  ArrowRight,
  Braces,
  CircleDot,
  Database,
  Flag,
  Inbox,
  Play,
  SquareTerminal,
  TriangleAlert,
  Workflow,
  Zap,
  type LucideIcon,
} from 'lucide-react';
import type { ReactNode } from 'react';
import type { TrailEntry } from '../../client';
import { absoluteTime, formatDuration, inWords, Value } from '../ui';
import { InstanceLink, nameOf, type Nodes } from './labels';

export type Topic = 'moves' | 'tasks' | 'variables' | 'timers' | 'rules' | 'incidents' | 'commands';

export const KINDS: Record<TrailEntry['kind'], [topic: Topic, icon: LucideIcon]> = {
  started: ['commands', Play],
  ended: ['commands', Flag],
  command: ['commands', SquareTerminal],
  node: ['moves', CircleDot],
  left: ['moves', ArrowRight],
  flow: ['moves', ArrowRight],
  call: ['moves', Workflow],
  variable: ['variables', Braces],
  task: ['tasks', Inbox],
  'task-created': ['tasks', Inbox],
  'task-assigned': ['tasks', Inbox],
  'task-ended': ['tasks', Inbox],
  'timer-set': ['timers', AlarmClock],
  'timer-fired': ['timers', AlarmClock],
  incident: ['incidents', TriangleAlert],
  rule: ['rules', Zap],
  inserted: ['rules', Database],
  updated: ['rules', Database],
  retracted: ['rules', Database],
};

export function actorOf(entry: TrailEntry): string | undefined {
  return 'by' in entry
    ? entry.by
    : entry.kind === 'task-ended' && entry.state === 'completed'
      ? entry.actor
      : undefined;
}

/** `completeTask` is "Complete task". */
function forWhom({ actor, pool }: { actor?: string; pool?: string[] }): string | undefined {
  return actor ?? pool?.join(', ');
}

/** `tasks` has their titles, by their ids. */
export function happening(entry: TrailEntry, nodes: Nodes, tasks: ReadonlyMap<string, string>): ReactNode {
  const node = (id: string, name?: string): ReactNode => <strong>{name ?? nameOf(nodes, id)}</strong>;
  const task = (id: string): ReactNode => <strong>{tasks.get(id) ?? id}</strong>;
  switch (entry.kind) {
    case 'started':
      return (
        <>
          Started in version {entry.version}
          {entry.parent && (
            <>
              , called by <InstanceLink id={entry.parent} />
            </>
          )}
        </>
      );
    case 'ended':
      return `${inWords(entry.state)} after ${formatDuration(entry.seconds * 1000)}`;
    case 'command':
      return (
        <>
          {inWords(entry.command)} {entry.subject && <strong>{entry.subject}</strong>}
        </>
      );
    case 'node':
    case 'left':
      return (
        <>
          {entry.kind === 'node' ? 'Entered' : 'Left'} {node(entry.node, entry.name)}
        </>
      );
    case 'flow':
      return (
        <>
          Took {entry.name ? <strong>{entry.name}</strong> : 'the flow'} from {nameOf(nodes, entry.from)} to{' '}
          {nameOf(nodes, entry.to)}
        </>
      );
    case 'call':
      return (
        <>
          Called <InstanceLink id={entry.child} />
        </>
      );
    case 'variable':
      return (
        <>
          Set <strong>{entry.variable}</strong>
          {entry.scope && ` in ${nameOf(nodes, entry.scope)}`} to <Value value={entry.value} />
          {entry.isCut && <span className="muted"> (cut short)</span>}
        </>
      );
    case 'task':
      return (
        <>
          {inWords(entry.action)}: {task(entry.task)}
          {entry.to && ` to ${entry.to}`}
        </>
      );
    case 'task-created':
      return (
        <>
          Created the task {task(entry.task)}
          {forWhom(entry) && ` for ${forWhom(entry)}`}
        </>
      );
    case 'task-assigned':
      return (
        <>
          Assigned {task(entry.task)} to {forWhom(entry) || 'nobody'}
        </>
      );
    case 'task-ended':
      return (
        <>
          {inWords(entry.state)} the task {task(entry.task)} after {formatDuration(entry.seconds * 1000)}
        </>
      );
    case 'timer-set':
      return (
        <>
          Set the timer <strong>{entry.name ?? entry.timer}</strong> for {absoluteTime(entry.due)}
        </>
      );
    case 'timer-fired':
      return (
        <>
          The timer <strong>{entry.name ?? entry.timer}</strong> fired
        </>
      );
    case 'incident':
      return (
        <>
          Incident{entry.node !== undefined && <> at {node(entry.node)}</>}: {entry.message}
        </>
      );
    case 'rule':
      return (
        <>
          Fired <strong>{entry.rule}</strong>
          {entry.facts.length > 0 && ` on #${entry.facts.join(', #')}`}
        </>
      );
    default:
      return (
        <>
          {inWords(entry.kind)} <strong>{entry.type}</strong> #{entry.fact}
          {entry.rule && `, by the rule “${entry.rule}”`}
        </>
      );
  }
}
