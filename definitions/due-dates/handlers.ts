import type { ExecutionContext, Handlers } from 'tokenway/worker';

type Fields = Partial<Record<string, string>>;

/** Makes a timer, or the tasks of a name (`*` for all), due some time after the date in a variable, or else after now. */
function dueAfterDate(context: ExecutionContext): void {
  const { timerName, taskName, baseTimeVar, addDuration } = context.config as Fields;
  const base = (baseTimeVar === undefined ? null : context.getVariable(baseTimeVar)) ?? context.now;
  if (!(base instanceof Date)) throw new Error(`The variable "${baseTimeVar ?? ''}" is not a date.`);
  const due = addDuration === undefined ? base : context.businessCalendar.add(base, addDuration);

  for (const timer of timerName === undefined ? [] : context.findTimersByName(timerName)) timer.dueDate = due;
  for (const task of context.taskInstances)
    if (taskName === '*' || taskName === task.name) task.dueDate = due;
}

/** On timer-create, gives the new timer a delay: a duration, or `#{variable}` for one that holds it. */
function dueAfterDelay(context: ExecutionContext): void {
  const { timerName, delay = '' } = context.config as Fields;
  const { timer } = context;
  if (!timer || timer.name !== timerName) return;
  const variable = /^#\{(.+)\}$/.exec(delay)?.[1];
  const duration = variable === undefined ? delay : context.getVariable<string | null>(variable);
  if (duration !== null) timer.dueDate = context.businessCalendar.add(context.now, duration);
}

export const dueDateHandlers: Handlers = {
  'com.example.shipping.DueAfterDate': dueAfterDate,
  'com.example.shipping.DueAfterDelay': dueAfterDelay,
};
