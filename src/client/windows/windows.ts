import { randomUUID } from 'node:crypto';
import { WorkflowNotFoundError } from '@temporalio/client';
import { VIEW_QUERY } from '../../../workflows/contract';
import {
  CATALOG_QUERY,
  EXPLAIN_QUERY,
  OBJECTIONS_QUERY,
  type POLICY_COMMANDS,
  type PolicyCommand,
  type PolicyTimeline,
} from '../../../workflows/windows/contract';
import { formatDiagnostic, quoted, type Diagnostic } from '../../model/diagnostics';
import { isJsonObject } from '../../model/json';
import { fromJavaScript } from '../../model/plain';
import type { Explanation } from '../../windows/board/board';
import type { Catalog, Objection } from '../../windows/board/catalog';
import { objectionIn } from '../../windows/conditions/objection';
import { JUDGING, type WindowPolicySummary } from '../../windows/machine/view';
import { nearest } from '../../windows/policy/nearest';
import { nameProblem, readPolicy } from '../../windows/policy/reading';
import { checkOptions, refusedAsError, TokenwayError } from '../errors';
import { inLanes } from '../lanes';
import type { Link } from '../link';
import type { Registry } from '../registry';
import { askBoard, changeBoard, policyHandle, refusalOf } from './board';
import { targetProblems } from './targets';
import type { TriggerOptions, WindowPolicyProperties, WindowPolicyView } from './types';

function asJson(properties: unknown): unknown {
  if (!isJsonObject(properties) || typeof properties.inputs !== 'object') return properties;
  try {
    return { ...properties, inputs: fromJavaScript(properties.inputs) };
  } catch (error) {
    throw refusedAsError(error);
  }
}

function dslRefusal(objections: readonly Objection[]): TokenwayError {
  const diagnostics = objections.map(
    ({ dsl, at = { line: 1, column: 1 }, code, message, hint }): Diagnostic => {
      return { file: dsl || 'DSL', ...at, severity: 'error', code, message, hint };
    },
  );
  const message = `The DSL was not changed.\n${diagnostics.map(formatDiagnostic).join('\n')}`;
  return new TokenwayError('invalid-definition', message, diagnostics);
}

/** A window that waits for its conditions knows the values of when it began to. The board has those of now. */
function explained(timeline: PolicyTimeline, { conditions, metrics }: Explanation): WindowPolicyView {
  const now = objectionIn(conditions) ?? JUDGING;
  const view = { ...timeline, conditions, metrics };
  for (const window of view.windows) {
    const wait = window.waits.at(-1);
    if (window.state !== 'waiting' || wait?.cause !== 'conditions' || wait.to !== null) continue;
    if (view.reason === window.reason) view.reason = now;
    window.reason = wait.reason = now;
  }
  return view;
}

/** Policies that launch a process, or any Temporal workflow, in windows of time while their conditions hold. */
export class Windows {
  /** @internal Use the client's `windows`. */
  constructor(
    private readonly link: Link,
    private readonly registry: Registry,
  ) {}

  /** Creates the policy or replaces it. Its timeline stays, and so does a pause. */
  async put(name: string, properties: WindowPolicyProperties): Promise<WindowPolicyView> {
    const change = { put: [{ name, properties: asJson(properties) }] };
    const { policy, sentences, problems } = readPolicy(change.put[0]?.properties);
    problems.push(...(policy ? await targetProblems(this.link, this.registry, policy) : []));
    if (problems.length > 0) {
      // Only the board has the DSL. It is asked too, so that one answer tells all that is wrong.
      const asked = { put: [{ name, properties: { conditions: sentences } }] };
      const objections = (await this.ask<Objection[]>(OBJECTIONS_QUERY, asked)) ?? [];
      throw refusalOf([...problems, ...objections.filter(({ code }) => code === 'unknown-sentence')]);
    }
    await changeBoard(this.link, change);
    return this.get(name);
  }

  /** With its timeline, and what holds it back. */
  async get(name: string): Promise<WindowPolicyView> {
    const explanation = await this.ask<Explanation>(EXPLAIN_QUERY, name, Date.now());
    const timeline = explanation && (await this.timeline(name));
    if (!explanation || !timeline) throw await this.unknown(name);
    return explained(timeline, explanation);
  }

  /** By name. */
  async list(): Promise<WindowPolicySummary[]> {
    const summaries = await inLanes(await this.names(), async (name) => {
      const timeline = await this.timeline(name, 1);
      const isHeld = timeline?.state === 'waiting' && timeline.policy.conditions.length > 0;
      const explanation = isHeld ? await this.ask<Explanation>(EXPLAIN_QUERY, name, Date.now()) : null;
      if (!timeline) return [];
      const { windows: _, ...summary } = timeline;
      return { ...summary, reason: explanation ? explained(timeline, explanation).reason : summary.reason };
    });
    return summaries.flat();
  }

  /** Its runs go on. */
  async delete(name: string): Promise<void> {
    if (!(await this.names()).includes(name)) throw await this.unknown(name);
    await changeBoard(this.link, { remove: [name] });
  }

  /** No window opens and nothing is launched, except by {@link trigger}. Its runs go on. */
  pause(name: string): Promise<WindowPolicyView> {
    return this.command(name, 'pause', {});
  }

  /** The windows that fell in the pause are not made up. */
  resume(name: string): Promise<WindowPolicyView> {
    return this.command(name, 'resume', {});
  }

  /** Opens a window now. */
  async trigger(name: string, options: TriggerOptions = {}): Promise<WindowPolicyView> {
    checkOptions(options, ['force', 'id']);
    const { id = randomUUID(), force = false } = options;
    if (typeof id !== 'string' || id.length > 200 || typeof force !== 'boolean')
      throw new TokenwayError(
        'invalid',
        '"id" is a text of at most 200 characters, and "force" is true or false.',
      );
    return this.command(name, 'trigger', { id, force });
  }

  /** Your own sentences. Without the name of a deployed `file`, they are those that are edited in place. */
  async getDsl(file = ''): Promise<string> {
    const { dsls = [] } = (await this.ask<Catalog>(CATALOG_QUERY)) ?? {};
    const found = dsls.find(({ name }) => name === file);
    if (found || file === '') return found?.text ?? '';
    const others = quoted(dsls.flatMap(({ name }) => name || [])) || 'none';
    throw new TokenwayError('not-found', `There is no DSL "${file}". Deployed are: ${others}.`);
  }

  /** An empty text removes it. An edit that would break a policy is refused, with `diagnostics` that name it. */
  async setDsl(text: string, file = ''): Promise<void> {
    if (typeof text !== 'string' || typeof file !== 'string')
      throw new TokenwayError('invalid', 'A DSL and its name are texts.');
    await changeBoard(this.link, { dsls: [{ name: file, text }] }, dslRefusal);
  }

  private ask<T>(query: string, ...args: unknown[]): Promise<T | null> {
    return this.link.call(() => askBoard<T>(this.link, query, ...args));
  }

  private async names(): Promise<string[]> {
    return (await this.ask<Catalog>(CATALOG_QUERY))?.entries.map(({ name }) => name) ?? [];
  }

  private timeline(name: string, windows?: number): Promise<PolicyTimeline | undefined> {
    return this.ifThere(() =>
      policyHandle(this.link, name).query<PolicyTimeline, unknown[]>(VIEW_QUERY, Date.now(), windows),
    );
  }

  private async command(
    name: string,
    kind: (typeof POLICY_COMMANDS)[number],
    command: PolicyCommand,
  ): Promise<WindowPolicyView> {
    const obey = (): Promise<boolean> =>
      policyHandle(this.link, name)
        .executeUpdate<unknown, [PolicyCommand]>(kind, { args: [command] })
        .then(() => true);
    if (nameProblem(name) || !(await this.ifThere(obey))) throw await this.unknown(name);
    return this.get(name);
  }

  private ifThere<T>(call: () => Promise<T>): Promise<T | undefined> {
    return this.link.call(() =>
      call().catch((error: unknown) => {
        if (error instanceof WorkflowNotFoundError) return undefined;
        throw error;
      }),
    );
  }

  private async unknown(name: string): Promise<TokenwayError> {
    const names = await this.names();
    if (names.includes(name))
      return new TokenwayError(
        'conflict',
        `The workflow of the policy "${name}" is gone. Put or deploy the policy again.`,
      );
    const meant = nearest(name, names);
    return new TokenwayError(
      'not-found',
      `There is no policy "${name}".${meant === undefined ? '' : ` The nearest is "${meant}".`}`,
    );
  }
}
