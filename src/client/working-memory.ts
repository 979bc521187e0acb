import { randomUUID } from 'node:crypto';
import type { Command, CommandName, Commands } from '../engine/commands/shapes';
import type { InstanceView } from '../engine/instance-view';
import { factsIn } from '../engine/outcomes';
import type { AgendaView } from '../engine/rules/agenda-view';
import { mapValues } from '../model/json';
import { fromJavaScript, toJavaScript, variablesFromJavaScript } from '../model/plain';
import { isRuleSet } from '../model/rule-set';
import { checkOptions, TokenwayError } from './errors';
import type { Instances } from './instances';
import type { Link } from './link';
import type { Variables } from './options';

export interface FireOptions extends Command {
  /** It stops quietly after so many. The rest stay on the agenda. */
  limit?: number;
  /** The agenda group or ruleflow group that gets the focus first. */
  focus?: string;
  /** The names of the only rules that may fire. The matches of others are dropped. */
  rules?: string[];
}

export interface HeldFact {
  handle: number;
  /** Absent for the default one. */
  entryPoint?: string;
  fact: unknown;
}

/** The facts of a durable rule session, or of a process instance. Each change is durable once it has resolved. */
export class WorkingMemory {
  /** @internal Use `client.rules`. */
  constructor(
    readonly id: string,
    private readonly link: Link,
    private readonly instances: Instances,
  ) {}

  /** Each object has a `$type`. Gives their handles. */
  async insert(facts: unknown[], options: Command & { entryPoint?: string } = {}): Promise<number[]> {
    checkOptions(options, ['id', 'by', 'entryPoint']);
    const { id = randomUUID() } = options;
    if (!Array.isArray(facts)) throw new TokenwayError('invalid', 'The facts must be a list.');
    await this.command('insertFacts', () => ({
      ...options,
      id,
      facts: facts.map((fact) => fromJavaScript(fact)),
    }));
    return factsIn(await this.link.call(() => this.instances.ask(this.id, 'outcome', id)));
  }

  /** Sets the fields that are given, and has every rule look at the fact again. */
  async update(handle: number, fields: Variables, options: Command = {}): Promise<void> {
    await this.command('updateFact', () => ({
      ...options,
      fact: handle,
      fields: variablesFromJavaScript(fields),
    }));
  }

  async retract(handle: number, options: Command = {}): Promise<void> {
    await this.command('retractFact', () => ({ ...options, fact: handle }));
  }

  /** Gives the number of rules that fired. If one fails, it rejects, and that is an incident until rules next fire. */
  async fire(options: FireOptions = {}): Promise<number> {
    checkOptions(options, ['id', 'by', 'limit', 'focus', 'rules']);
    const { id = randomUUID() } = options;
    await this.command('fireRules', () => ({ ...options, id }));
    const { fired = 0, failure } =
      (await this.link.call(() => this.instances.ask(this.id, 'outcome', id))) ?? {};
    if (typeof failure === 'string') throw new TokenwayError('rule-failed', failure);
    return Number(fired);
  }

  /** Oldest first. With a type, only those of that type and its subtypes. */
  async facts(type?: string): Promise<HeldFact[]> {
    const facts = await this.link.call(() => this.instances.ask(this.id, 'facts', type));
    return facts.map(({ id: handle, value, ...rest }) => ({ handle, ...rest, fact: toJavaScript(value) }));
  }

  /** The matches that wait to fire. Asking fires none. */
  async agenda(): Promise<AgendaView> {
    const answer = await this.link.call(() => this.instances.ask(this.id, 'agenda'));
    if ('refusal' in answer) throw new TokenwayError('rule-failed', answer.refusal);
    return answer;
  }

  /** Each row has the query's parameters and bindings. */
  async query(name: string, ...args: unknown[]): Promise<Variables[]> {
    const answer = await this.link.call(() =>
      this.instances.ask(
        this.id,
        'rows',
        name,
        args.map((arg) => fromJavaScript(arg)),
      ),
    );
    if ('refusal' in answer) throw new TokenwayError('invalid', answer.refusal);
    return answer.rows.map((row) => mapValues(row, toJavaScript));
  }

  async getGlobals(): Promise<Variables> {
    return mapValues((await this.link.call(() => this.instances.ownView(this.id))).globals, toJavaScript);
  }

  async setGlobals(globals: Variables, options: Command = {}): Promise<void> {
    await this.command('setGlobals', () => ({ ...options, globals: variablesFromJavaScript(globals) }));
  }

  /** Ends a session. Its facts can still be read for as long as Temporal keeps it. */
  async close(options: Command = {}): Promise<void> {
    const { process } = await this.link.call(() => this.instances.ownView(this.id));
    if (!isRuleSet(process))
      throw new TokenwayError(
        'conflict',
        `${this.id} is an instance of "${process}", and no rule session. Cancel it instead.`,
      );
    await this.command('cancel', () => options);
  }

  private command<K extends CommandName>(name: K, command: () => Commands[K]): Promise<InstanceView> {
    return this.link.call(() => this.instances.command(this.id, name, command()));
  }
}
