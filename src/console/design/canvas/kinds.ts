/** What the toolbar offers. */
import type { PaletteItem } from '../../../workspace/shapes';
import { inWords } from '../../ui';

export interface Kind {
  label: string;
  type: string;
  /** Of bpmn-js's font. */
  icon: string;
  event?: string;
  work?: PaletteItem;
}

export const KINDS: Kind[][] = [
  [
    { label: 'Start event', type: 'startEvent', icon: 'start-event-none' },
    {
      label: 'Timer',
      type: 'intermediateCatchEvent',
      icon: 'intermediate-event-catch-timer',
      event: 'timerEventDefinition',
    },
    {
      label: 'Intermediate or boundary event',
      type: 'intermediateThrowEvent',
      icon: 'intermediate-event-none',
    },
    { label: 'End event', type: 'endEvent', icon: 'end-event-none' },
    { label: 'Exclusive gateway', type: 'exclusiveGateway', icon: 'gateway-xor' },
    { label: 'Parallel gateway', type: 'parallelGateway', icon: 'gateway-parallel' },
  ],
  [
    { label: 'User task', type: 'userTask', icon: 'user' },
    { label: 'Script task', type: 'scriptTask', icon: 'script' },
    { label: 'Service task', type: 'serviceTask', icon: 'service' },
    { label: 'Rule task', type: 'businessRuleTask', icon: 'business-rule' },
    { label: 'Call activity', type: 'callActivity', icon: 'call-activity' },
    { label: 'Sub-process', type: 'subProcess', icon: 'subprocess-expanded' },
  ],
  [
    { label: 'Data object', type: 'dataObjectReference', icon: 'data-object' },
    { label: 'Pool', type: 'participant', icon: 'participant' },
    { label: 'Group', type: 'group', icon: 'group' },
  ],
];

export function kindOfWork(work?: PaletteItem): Kind {
  return { label: work?.displayName ?? 'Other work item', type: 'task', icon: 'task', work };
}

/** `userTask` is "User task". */
export function typeInWords(type: string): string {
  return inWords(type).replace(/(?<=[Ss]ub) process/, '-process');
}
