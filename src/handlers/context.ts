import type { HandlerCall } from '../engine/handler-protocol';
import { quoted } from '../model/diagnostics';
import { mapValues } from '../model/json';
import { addDuration, type Timekeeping } from '../time/business-calendar';
import { evaluateExpression } from './expressions';
import type { Assignable, ExecutionContext } from './handler';
import { actingIn, type Permits } from './permissions';
import { checkText, checkTime, recorded, type Recorder } from './recorder';
import { assignable, taskInstance, timer } from './tasks';

const NOBODY = { actor: null, pool: [] };

export function createContext(
  call: HandlerCall,
  recorder: Recorder,
  timekeeping: Timekeeping,
  abortSignal: AbortSignal,
  permits: Permits | undefined,
): ExecutionContext {
  const { handler, instance, node } = call;
  const variables = recorder.scope(call.variables, { scope: 'nearest' });
  const transients = recorder.scope(call.transients, { scope: 'transient' }).methods();
  const tasks = call.tasks.map((picture) => taskInstance(recorder, instance.id, picture, variables));
  const task = tasks[call.tasks.findIndex(({ id }) => id === call.task)] ?? null;
  const timers = call.timers.map((picture) => ({ picture, timer: timer(recorder, picture) }));
  const swimlanes = new Map<string, Assignable>();
  const { getVariable, hasVariable, getVariables, setVariable, setVariableLocally } =
    task ?? variables.methods();

  let moved = false;
  /** Only the first move can be checked: where the token is after that, the handler does not know. */
  const wayOut = (transition: string | null | undefined): string | undefined => {
    const name =
      transition === null || transition === undefined ? undefined : checkText(transition, 'A transition');
    if (moved) return name;
    if (!node) throw new Error('The token is on a transition, so it has no node to leave.');
    if (name === undefined ? node.hasDefault : node.transitions.includes(name) || name === '') return name;
    throw new Error(
      name === undefined
        ? `No transition leaves "${node.id}".`
        : `"${node.id}" has no transition "${name}". It has ${quoted(node.transitions) || 'none with a name'}.`,
    );
  };

  return {
    getVariable,
    hasVariable,
    getVariables,
    setVariable,
    setVariableLocally,
    evaluate: (expression) =>
      evaluateExpression(checkText(expression, 'An expression'), getVariables(), call, timekeeping) as never,
    className: handler.className,
    role: call.role,
    config: handler.fields,
    configuration: handler.configuration,
    configType: handler.configType,
    idempotencyKey: call.key,
    abortSignal,
    now: new Date(call.now),
    ...actingIn(call, permits),
    processDefinition: { name: instance.process, version: instance.version },
    processInstance: Object.defineProperties(
      { id: instance.id, key: null, end: (): void => recorder.record({ kind: 'end-instance' }) },
      {
        key: recorded(recorder, instance.key ?? null, (key) => ({ kind: 'key', key: checkText(key, 'key') })),
      },
    ),
    token: {
      name: call.token.name ?? null,
      fullName: call.token.fullName,
      signal: (transition): void => {
        if (call.event !== undefined)
          throw new Error(
            `The token is locked while the actions of its ${call.event} event run, so they cannot signal it.`,
          );
        moved = true;
        recorder.record({ kind: 'signal', transition: wayOut(transition) });
      },
      end: () => recorder.record({ kind: 'end-token' }),
    },
    node: node ? { name: node.name ?? null, fullName: node.id, transitions: node.transitions } : null,
    actionName: call.actionName ?? null,
    event: call.event ?? null,
    transition: call.transition ?? null,
    exception: call.exception ?? null,
    contextInstance: {
      ...variables.methods(),
      deleteVariable: (name) => variables.delete(checkText(name, 'The name of a variable')),
      getTransientVariable: transients.getVariable,
      setTransientVariable: transients.setVariable,
    },
    taskInstance: task,
    taskInstances: tasks,
    assignable: assignable(recorder, NOBODY),
    timer: timers.find(({ picture }) => picture.id === call.timer)?.timer ?? null,
    businessCalendar: {
      add: (date, duration) =>
        new Date(addDuration(checkTime(date, 'The date'), checkText(duration, 'The duration'), timekeeping)),
    },
    isNodeAction: call.isNodeAction,

    leaveNode(transition): void {
      recorder.record({ kind: 'leave', transition: wayOut(transition) });
      moved = true;
    },
    fork(branches): void {
      if (branches.length === 0)
        throw new Error('A fork needs at least one branch. With none, call leaveNode().');
      recorder.record({
        kind: 'fork',
        branches: branches.map(({ name, transition, variables: own }) => ({
          name: name === undefined ? undefined : checkText(name, 'The name of a branch'),
          transition: wayOut(transition),
          variables: mapValues(own ?? {}, recorder.values.write),
        })),
      });
    },
    fireEvent: (type) => recorder.record({ kind: 'fire', event: checkText(type, 'The type of an event') }),
    createTaskInstance(name) {
      if (!call.taskNames.includes(name))
        throw new Error(`The process has no task "${name}". It has ${quoted(call.taskNames) || 'none'}.`);
      const picture = {
        ...NOBODY,
        id: -tasks.length - 1,
        name,
        description: null,
        previousActor: null,
        priority: 3,
        variables: {},
      };
      recorder.record({ kind: 'create-task', task: picture.id, name });
      const created = taskInstance(recorder, instance.id, picture, variables);
      tasks.push(created);
      return created;
    },
    getSwimlaneInstance(name): Assignable {
      const swimlane =
        swimlanes.get(name) ??
        assignable(
          recorder,
          call.swimlanes.find((each) => each.name === name) ?? NOBODY,
          checkText(name, 'The name of a swimlane'),
        );
      swimlanes.set(name, swimlane);
      return swimlane;
    },
    findTimersByName: (name) =>
      timers.filter(({ picture }) => picture.ofToken && picture.name === name).map((each) => each.timer),
  };
}
