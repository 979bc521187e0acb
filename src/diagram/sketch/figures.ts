/** How a node looks, going by the model. That serves every dialect but BPMN, whose elements say more. */
import { BATCH_JOB_ITEM, CANCEL_BATCH_JOBS_ITEM } from '../../batch/items';
import type { Definition, Node, NodeOf } from '../../model/definition';
import type { Result, Trigger } from '../../model/events';
import { isFlowNode } from '../../model/flow';
import type { Figure, Icon, Marker } from '../shapes';

export function activity(kind: string, icon?: Icon, more?: Partial<Figure>): Figure {
  return { form: 'activity', kind, icon, ...more };
}

export function gateway(kind: string, icon?: Icon): Figure {
  return { form: 'gateway', kind, icon };
}

const START: Figure = { form: 'event', kind: 'Start' };
const END: Figure = { form: 'event', kind: 'End', border: 'thick', isFilled: true };

function iconOf(events: readonly (Trigger | Result)[]): Icon | undefined {
  const [first, second] = new Set(events.map(({ kind }) => (kind === 'work' ? 'message' : kind)));
  return second ? 'multiple' : first;
}

function gatewayOf({ joins, splits, outgoing }: NodeOf<'gateway'>): Figure {
  if (joins === 'possible') return gateway('Inclusive join', 'inclusive');
  if (joins === 'all') return gateway('Parallel join', 'parallel');
  if (joins !== 'none') return gateway(joins === 'first' ? 'Discriminator' : 'N-of-M join', 'complex');
  if (splits === 'event') return gateway('Event-based split', 'event-based');
  if (splits === 'first') return gateway('Exclusive split', 'exclusive');
  if (outgoing.some(({ condition }) => condition)) return gateway('Inclusive split', 'inclusive');
  return outgoing.length > 1 ? gateway('Parallel split', 'parallel') : gateway('Merge', 'exclusive');
}

function workOf({ isHuman, task }: NodeOf<'work'>): Figure {
  if (isHuman) return activity('Human task', 'user');
  if (task.name === BATCH_JOB_ITEM || task.name === CANCEL_BATCH_JOBS_ITEM)
    return activity('Batch job', 'job');
  return activity('Work item', 'service');
}

export function figureOf(node: Node, definition: Definition, isBoundary: boolean): Figure {
  switch (node.kind) {
    case 'start':
      return { ...START, icon: node.task && 'user' };
    case 'end':
      return { ...END, icon: node.endsInstance ? 'terminate' : undefined };
    case 'state':
      return activity('State', 'wait', { isRound: true });
    case 'action':
      return node.action?.kind === 'mail'
        ? activity('Mail node', 'message', { isFilled: true })
        : activity('Node', node.action && (node.action.kind === 'script' ? 'script' : 'service'));
    case 'tasks':
      return activity('Task node', 'user');
    case 'decision':
      return gateway('Decision', 'exclusive');
    case 'merge':
      return gateway('Merge');
    case 'fork':
      return gateway('Fork', node.selector ? 'inclusive' : 'parallel');
    case 'join':
      return gateway('Join', 'parallel');
    case 'interleave-start':
    case 'interleave-end':
      return gateway('Interleaving', 'complex');
    case 'group':
      return activity('Super-state', undefined, { isRound: true });
    case 'call':
    case 'call-activity':
      return activity('Call', undefined, { border: 'thick' });
    case 'milestone':
      return activity('Milestone', 'milestone', { isRound: true });
    case 'origin':
      return {
        ...START,
        ...(isBoundary && { kind: 'Boundary event', border: 'double', isDashed: !node.interrupts }),
        icon: iconOf(node.triggers),
      };
    case 'catch':
      if (node.chooses) return activity('State', 'wait', { isRound: true });
      if (node.testsOnEntry) return activity('Milestone', 'milestone', { isRound: true });
      return { form: 'event', kind: 'Event', border: 'double', icon: iconOf(node.triggers) };
    case 'throw':
      return { ...END, icon: iconOf(node.results) };
    case 'script':
      // A topology begins and ends in scripts that nobody wrote.
      if (node.script || node.name !== undefined) return activity('Action', 'script');
      if (definition.scope?.starts.includes(node.id)) return START;
      return node.outgoing.length === 0 ? END : activity('Action', 'script');
    case 'rules':
      return activity('Rules', 'rules');
    case 'work':
      return workOf(node);
    case 'sub-process':
      return activity('Sub-process');
    case 'gateway':
      return gatewayOf(node);
    default:
      return activity('Node');
  }
}

export function markersOf(node: Node): Marker[] {
  const markers: Marker[] = [];
  const loop = isFlowNode(node) ? node.loop : undefined;
  if (loop)
    markers.push(loop.kind === 'while' ? 'loop' : loop.sequential ? 'sequential-each' : 'parallel-each');
  if (node.kind === 'sub-process' && node.scope.adHoc) markers.push('ad-hoc');
  if (node.kind === 'call' || node.kind === 'call-activity') markers.push('closed');
  const owners = [node, ...(node.kind === 'tasks' ? node.tasks : [])];
  if (owners.some(({ listeners }) => listeners?.some(({ action }) => action.kind === 'create-timer')))
    markers.push('timer');
  return markers;
}
