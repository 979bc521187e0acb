/** What an instance's trail means for the metrics. */
import type { FlowEvent, NodeEvent, TrailEvent } from '../../src/engine/trail/entries';
import type { Measure } from '../contract';

export function measuresOf(process: string, event: TrailEvent | NodeEvent | FlowEvent): Measure[] {
  switch (event.kind) {
    case 'started':
      return [['instances_started_total', { process }, 1]];
    case 'ended': {
      const labels = { process, state: event.state };
      return [
        ['instances_ended_total', labels, 1],
        ['instance_duration_seconds', labels, event.seconds],
      ];
    }
    case 'task-created':
      return event.workItem === undefined
        ? [['tasks_created_total', { process, node: event.node ?? '' }, 1]]
        : [];
    case 'task-ended': {
      if (event.workItem !== undefined) return [];
      const labels = { process, node: event.node ?? '' };
      const ended: Measure = ['tasks_ended_total', { ...labels, state: event.state }, 1];
      return event.state === 'completed'
        ? [ended, ['task_duration_seconds', labels, event.seconds]]
        : [ended];
    }
    case 'incident':
      return [['incidents_total', { process, code: event.code }, 1]];
    default:
      return [];
  }
}
