/** ProcessDefinition, Node, Transition and Task, as scripts know them from jBPM. */
import { JavaMap, type Entry } from '../../model/collections';
import type { Definition, Element, Flow, Node, NodeKind, TaskDefinition } from '../../model/definition';
import type { Value } from '../../model/values';
import { behind } from '../../script/handle';
import { text, textOrNull } from '../../script/library/arguments';
import type { Methods } from '../../script/runtime';
import { fireCustomEvent } from '../actions';
import { leave } from '../routing';
import { acting, apiClass, type ApiClass, type Seen, type Site } from './site';

const JAVA_NAMES: Partial<Record<NodeKind, string>> = {
  start: 'StartState',
  end: 'EndState',
  state: 'State',
  action: 'Node',
  merge: 'Merge',
  decision: 'Decision',
  fork: 'Fork',
  join: 'Join',
  tasks: 'TaskNode',
  group: 'SuperState',
  call: 'ProcessState',
  milestone: 'MilestoneNode',
  'interleave-start': 'InterleaveStart',
  'interleave-end': 'InterleaveEnd',
};

function javaName(node: Node): string {
  return node.kind === 'action' && node.action && node.leaves
    ? 'MailNode'
    : (JAVA_NAMES[node.kind] ?? 'Node');
}

/** The handle of whatever an event was fired on. */
export function elementHandle(site: Site, element: Element | undefined): Value {
  if (!element) return null;
  if (element === site.run.definition) return PROCESS_DEFINITION.of(site, site.run.definition);
  if ('outgoing' in element) return NODE.of(site, element as Node);
  return 'signalling' in element ? TASK.of(site, element as TaskDefinition) : TRANSITION.of(site, element);
}

const elementMethods: Methods<Seen<Element>> = {
  getName: ({ it }) => it.name,
  getDescription: ({ it }) => it.description,
  fireEvent: acting(({ site, it }, [event]) =>
    fireCustomEvent(site.run, site.token, it, text(event), site.context),
  ),
  getParent: ({ site, it }) => elementHandle(site, site.run.graph.parentOf(it)),
  getProcessDefinition: ({ site }) => elementHandle(site, site.run.definition),
};

/** A transition's name, from the name or the transition that a script passes. */
export function transitionName(value: Value | undefined): string | undefined {
  const flow = behind(value, TRANSITION)?.it;
  return flow ? flow.name : textOrNull(value);
}

export const PROCESS_DEFINITION: ApiClass<Definition> = apiClass(
  'org.jbpm.graph.def.ProcessDefinition',
  ({ it }) => `ProcessDefinition(${it.name})`,
  {
    ...elementMethods,
    getVersion: ({ site }) => site.run.state.version,
    getStartState: ({ site, it }) => NODE.of(site, site.run.graph.node(it.start)),
    getNode: ({ site }, [name]) => NODE.of(site, site.run.graph.node(text(name))),
    findNode: ({ site }, [name]) => NODE.of(site, site.run.graph.node(text(name))),
    hasNode: ({ site }, [name]) => site.run.graph.node(text(name)) !== undefined,
    getNodes: ({ site, it }) =>
      it.nodes.filter(({ parent }) => parent === undefined).map((node) => NODE.of(site, node)),
    getTaskMgmtDefinition: ({ site, it }) => TASK_MANAGEMENT_DEFINITION.of(site, it),
  },
);

export const TASK_MANAGEMENT_DEFINITION: ApiClass<Definition> = apiClass(
  'org.jbpm.taskmgmt.def.TaskMgmtDefinition',
  () => 'TaskMgmtDefinition',
  {
    getTask: ({ site }, [name]) => TASK.of(site, site.run.graph.taskNamed(text(name), site.token.node)),
  },
);

export const NODE: ApiClass<Node> = apiClass(
  'org.jbpm.graph.def.Node',
  ({ it }) => `${javaName(it)}(${it.name ?? it.id})`,
  {
    ...elementMethods,
    getFullyQualifiedName: ({ it }) => it.id,
    getSuperState: ({ site, it }) => NODE.of(site, site.run.graph.node(it.parent)),
    isAsync: ({ it }) => it.async !== undefined,
    getLeavingTransitions: ({ site, it }) => it.outgoing.map((flow) => TRANSITION.of(site, flow)),
    getLeavingTransitionsMap: ({ site, it }) =>
      new JavaMap(
        'hash',
        it.outgoing.toReversed().map((flow): Entry => [flow.name ?? null, TRANSITION.of(site, flow)]),
      ),
    getLeavingTransition: ({ site, it }, [name]) =>
      TRANSITION.of(site, site.run.graph.flowNamed(it, textOrNull(name))),
    hasLeavingTransition: ({ site, it }, [name]) =>
      site.run.graph.flowNamed(it, textOrNull(name)) !== undefined,
    getDefaultLeavingTransition: ({ site, it }) => TRANSITION.of(site, site.run.graph.defaultFlow(it)),
    getTask: ({ site, it }, [name]) =>
      TASK.of(site, it.kind === 'tasks' ? it.tasks.find((task) => task.name === name) : undefined),
    getTasks: ({ site, it }) => (it.kind === 'tasks' ? it.tasks.map((task) => TASK.of(site, task)) : null),
    leave: acting(({ site, it }, [, transition]) =>
      leave(site.run, site.token, it, transitionName(transition)),
    ),
  },
);

function sourceOf({ run }: Site, flow: Flow): Node | undefined {
  return run.definition.nodes.find(({ outgoing }) => outgoing.includes(flow));
}

export const TRANSITION: ApiClass<Flow> = apiClass(
  'org.jbpm.graph.def.Transition',
  ({ site, it }) => `Transition(${it.name ?? `${sourceOf(site, it)?.id ?? ''}->${it.to ?? ''}`})`,
  {
    ...elementMethods,
    getFrom: ({ site, it }) => NODE.of(site, sourceOf(site, it)),
    getTo: ({ site, it }) => NODE.of(site, site.run.graph.node(it.to)),
    getCondition: ({ it }) => (it.condition ?? it.guard)?.source,
  },
);

export const TASK: ApiClass<TaskDefinition> = apiClass(
  'org.jbpm.taskmgmt.def.Task',
  ({ it }) => `Task(${it.name ?? ''})`,
  {
    ...elementMethods,
    getPriority: ({ it }) => it.priority,
    isBlocking: ({ it }) => it.blocking,
    isSignalling: ({ it }) => it.signalling,
    getTaskNode: ({ site, it }) => NODE.of(site, site.run.graph.node(it.parent)),
  },
);
