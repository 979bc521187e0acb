/** The engine's own objects that rules can match, under the names that Drools and jBPM have had for them. */
import type { RecordType } from '../../model/data';

const STATES = {
  STATE_PENDING: 0,
  STATE_ACTIVE: 1,
  STATE_COMPLETED: 2,
  STATE_ABORTED: 3,
  STATE_SUSPENDED: 4,
};

export const PROCESS_INSTANCE_TYPES = [
  'WorkflowProcessInstance',
  'ProcessInstance',
  'WorkflowProcessInstanceImpl',
  'RuleFlowProcessInstance',
];
export const WORK_ITEM_TYPES = ['WorkItem', 'WorkItemImpl'];
export const WORK_NODE_TYPES = ['WorkItemNodeInstance', 'HumanTaskNodeInstance'];

/** The first name is the object's own, and it passes for all the others. */
function family([name = '', ...others]: readonly string[], constants: RecordType['constants']): RecordType[] {
  return [
    { name, fields: [], isOpen: true, supertypes: others, constants },
    ...others.map((other) => ({ name: other, fields: [], isOpen: true, constants })),
  ];
}

export const ENGINE_CLASSES: readonly RecordType[] = [
  ...family(PROCESS_INSTANCE_TYPES, STATES),
  ...family(WORK_ITEM_TYPES, { PENDING: 0, ACTIVE: 1, COMPLETED: 2, ABORTED: 3 }),
  ...family(WORK_NODE_TYPES, {}),
];

export function isEngineClass(type: string): boolean {
  return ENGINE_CLASSES.some(({ name }) => name === type);
}
