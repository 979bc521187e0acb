import { personNamed } from '../../engine/commands/arguments';
import { refusedAsError, TokenwayError } from '../../client/errors';
import type { InstanceView } from '../../engine/instance-view';
import { messageOf } from '../../model/diagnostics';
import type { JsonObject } from '../../model/json';
import { Observations } from '../outside';
import { findTask, ownerOfToken } from '../targets';
import { differences } from './expectations';
import { Facts, isFactStep } from './fact-steps';
import { readScenario, ScenarioError, type Scenario, type Step } from './scenario';
import type { Stage, Theatre } from './stage';

export interface Result {
  file: string;
  /** What was seen after each step. */
  seen: JsonObject[];
  /** How the scenario's expectations were missed. */
  failures?: string[];
  /** Why it could not be played. */
  error?: string;
  skipped?: string;
}

/** A scenario that is being written, and that is not in its file yet. */
export interface Draft {
  json: object;
  /** Gives one more step to play, after one that has not failed. */
  next?(view: InstanceView | undefined): Step | undefined;
}

/** Never rejects: one bad scenario must not stop the others. */
export async function playScenario(
  file: string,
  theatre: Theatre,
  modules?: Scenario['modules'],
  draft?: Draft,
): Promise<Result> {
  const result: Result = { file, seen: [] };
  try {
    const scenario = readScenario(file, modules, draft?.json);
    const observations = new Observations();
    const stage = theatre.stageFor(scenario, observations);
    if (typeof stage === 'string') return { ...result, skipped: stage };
    let view: InstanceView | undefined;
    const facts = new Facts(stage, scenario);
    const known = new Set<string>();
    // The clock cannot tell which of two called processes' tasks is the older.
    const ages = new Map<string, number>();
    for (const [index, step] of scenario.steps.entries()) {
      const before = view;
      const { instance = before?.id, refusal } = await attempt(() =>
        act(step, stage, scenario, before, facts),
      );
      const views = await stage.rest();
      view = views.find(({ id }) => id === instance) ?? views.find(({ id }) => !facts.sessions.has(id));
      const holder = views.find(({ id }) => id === facts.holder);
      for (const { id } of view?.tasks ?? []) ages.set(id, ages.get(id) ?? ages.size);
      view?.tasks.sort((a, b) => (ages.get(a.id) ?? 0) - (ages.get(b.id) ?? 0));
      const incidents = views
        .flatMap((each) => each.incidents)
        .map(({ instance: owner, id, message }) => ({ key: `${owner} ${id}`, message }));
      const failure = refusal ?? incidents.find(({ key }) => !known.has(key))?.message;
      for (const { key } of incidents) known.add(key);
      // A process that a rule has started is part of its session's view.
      const shown = view ?? (holder?.children.length ? holder : undefined);
      const seen = {
        ...observe(shown, observations, failure),
        globals: { ...scenario.settings.globals, ...(holder ?? view)?.globals },
        facts: scenario.session.rules || scenario.steps.some(isFactStep) ? await facts.values() : [],
        rows: facts.rows.splice(0),
      };
      result.seen.push(seen);
      const next = failure === undefined ? draft?.next?.(view) : undefined;
      if (next) scenario.steps.push(next);
      // A step that fails must have been expected to, and the reason says more than the differences would.
      const missed =
        failure !== undefined && step.expect?.state !== 'failed'
          ? [failure]
          : differences(step.expect ?? {}, seen);
      if (missed.length > 0) result.failures ??= missed.map((line) => `step ${index + 1}: ${line}`);
    }
    return result;
  } catch (error) {
    return { ...result, error: messageOf(error) };
  }
}

async function attempt(
  work: () => Promise<string | undefined>,
): Promise<{ instance?: string; refusal?: string }> {
  try {
    return { instance: await work() };
  } catch (thrown) {
    const error = refusedAsError(thrown);
    if (error instanceof TokenwayError && error.code !== 'unavailable' && error.code !== 'timeout')
      return { refusal: error.message };
    throw error;
  }
}

/** Gives the id of the instance, if the step starts one. */
async function act(
  step: Step,
  stage: Stage,
  { definitions }: Scenario,
  view: InstanceView | undefined,
  facts: Facts,
): Promise<string | undefined> {
  if ('start' in step) {
    const { start, variables, actor, transition } = step;
    const process = start ?? definitions[0]?.name ?? '';
    return facts.moveTo((first) =>
      stage.start(process, { variables, by: personNamed(actor), transition, facts: first }),
    );
  }
  if (isFactStep(step)) {
    await facts.act(step, view);
  } else if ('advance' in step) {
    await stage.advance(step.advance);
  } else if ('event' in step || 'message' in step) {
    await stage.send({
      ...('event' in step ? { signal: step.event } : { message: step.message }),
      data: step.data,
    });
  } else if (!view) {
    throw new ScenarioError('No instance has been started for this step to act on.');
  } else if ('signal' in step) {
    const { signal: node, transition, variables } = step;
    await stage.command(ownerOfToken(view, node), 'signal', { node, transition, variables });
  } else if ('complete' in step) {
    const { transition, results, actor } = step;
    const { instance, id } = findTask(view, step.complete, step.task);
    await stage.command(instance, 'completeTask', { task: id, transition, results, actor });
  } else if ('abort' in step) {
    const { instance, id } = findTask(view, step.abort);
    await stage.command(instance, 'abortTask', { task: id });
  } else {
    await ('set' in step
      ? stage.command(view.id, 'setVariables', { variables: step.set })
      : stage.command(view.id, 'cancel', {}));
  }
  return undefined;
}

/** Takes what was printed, called and sent out of the observations, so that the next step begins with none. */
function observe(
  view: InstanceView | undefined,
  { printed, calls, mail, fired }: Observations,
  failure: string | undefined,
): JsonObject {
  return {
    state: failure === undefined ? (view?.state ?? null) : 'failed',
    ...(failure === undefined ? {} : { reason: failure }),
    waiting: view?.waiting ?? [],
    tasks:
      view?.tasks.map(({ node, name, actor, pool, priority, due, inputs }) => ({
        node,
        name,
        actor,
        pool,
        priority,
        due,
        inputs,
      })) ?? [],
    timers: view?.timers ?? [],
    variables: view?.variables ?? {},
    ...(view?.modules && { modules: view.modules }),
    printed: printed.splice(0),
    calls: calls.splice(0),
    mail: mail.splice(0).map(({ to, cc, bcc, subject, text }) => ({ to, cc, bcc, subject, text })),
    fired: fired.splice(0),
  };
}
