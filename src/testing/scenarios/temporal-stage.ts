import { setTimeout as delay } from 'node:timers/promises';
import type { Services } from '../../../activities';
import { MAILBOX_QUERY, mailboxId, type Deployed, type MailboxView } from '../../../workflows/contract';
import { TokenwayError } from '../../client/errors';
import { Events, type Directory } from '../../client/events';
import { Instances } from '../../client/instances';
import type { Link } from '../../client/link';
import { sentEventOf, type EventOptions } from '../../client/options';
import type { CommandName, Commands } from '../../engine/commands/shapes';
import type { InstanceView } from '../../engine/instance-view';
import type { SentEvent, Start } from '../../engine/messages';
import type { Question, Questions } from '../../engine/questions';
import { boundTo } from '../../model/rule-set';
import { starterFor, startersOf } from '../../model/inventory';
import type { Observations } from '../outside';
import type { Scenario } from './scenario';
import type { Stage } from './stage';

const STEP_TIMEOUT = 120_000;

/** One scenario on Temporal. It is its own directory, so that its events reach its instances and no others. */
export class TemporalStage implements Stage, Directory {
  readonly services: Services;

  private readonly instances: Instances;
  private readonly events: Events;
  /** The ids of the instances that have been asked for, by what asked. Each begins with the stage's name and a dot. */
  private readonly ids = new Map<string, string>();
  private readonly mailboxes = new Set<string>();
  private sent = 0;
  private listing: Promise<InstanceView[]> | undefined;
  private isOver = false;

  constructor(
    private readonly name: string,
    private readonly link: Link,
    private readonly scenario: Scenario,
    readonly observations: Observations,
  ) {
    this.instances = new Instances(link);
    const events = (this.events = new Events(link, this.instances, this));
    this.services = {
      handlers: observations.stubbing(scenario.stubs),
      mailer: observations.mailer,
      settings: scenario.settings,
      modules: scenario.modules,
      findProcess: (process, version) => Promise.resolve().then(() => this.find(process, version)),
      events: {
        notifyListeners: (event, reached) => events.notifyListeners(event, reached),
        startInstances: (event) => events.startInstances(event),
        offer: (event, expecting) => events.offer(event, expecting),
        send: async (event): Promise<string[]> => {
          const started = await events.send(event);
          if (event.kind === 'message' && event.key !== undefined)
            this.mailboxes.add(mailboxId(link.taskQueue, event.name, event.key));
          return started;
        },
      },
    };
  }

  async start(process: string, start: Omit<Start, 'id' | 'version'>): Promise<string> {
    const id = this.idFor(`start ${this.ids.size}`);
    await this.link.call(() => this.instances.start(this.find(process), { ...start, id }));
    return id;
  }

  send(event: Omit<EventOptions, 'instance'>): Promise<unknown> {
    const sender = `${this.name}.`;
    return this.link.call(() =>
      this.events.send({ ...sentEventOf(`${sender}${++this.sent}`, event), sender }),
    );
  }

  command<K extends CommandName>(instance: string, name: K, command: Commands[K]): Promise<unknown> {
    return this.link.call(() => this.instances.command(instance, name, command));
  }

  ask<K extends Question>(
    instance: string,
    question: K,
    ...args: Parameters<Questions[K]>
  ): Promise<ReturnType<Questions[K]>> {
    return this.link.call(() => this.instances.ask(instance, question, ...args));
  }

  advance(): Promise<void> {
    return Promise.reject(new Error('The clock cannot be moved.'));
  }

  /** One instance can stir another, so they are all looked at until a round finds nothing new. */
  async rest(): Promise<InstanceView[]> {
    for (let earlier = ''; ;) {
      for (const id of this.mailboxes) await this.untilDelivered(id);
      const views = await this.ofEach((id) => this.instances.idle(id, STEP_TIMEOUT));
      const revisions = views.map(({ revision }) => revision).join();
      if (revisions === earlier || (this.ids.size <= 1 && this.mailboxes.size === 0)) return views;
      earlier = revisions;
    }
  }

  async *listeners(): AsyncIterable<string> {
    if (this.isOver) return;
    this.listing = this.ofEach((id) => this.instances.view(id));
    for (const { tokens } of await this.listing) yield* new Set(tokens.map(({ instance }) => instance));
  }

  /** A broadcast lists once more after its scenario has ended, and that needs the worker which is about to stop. */
  async close(): Promise<void> {
    this.isOver = true;
    await Promise.allSettled([this.listing]);
  }

  starts({ kind, name, id }: SentEvent): ReturnType<Directory['starts']> {
    const latest = [...new Set(this.scenario.definitions.map((definition) => definition.name))].map(
      (process) => this.find(process),
    );
    return Promise.resolve(
      latest.flatMap((deployed) => {
        const starter = starterFor(startersOf(deployed.definition), { kind, name });
        return starter
          ? { deployed, node: starter.node, id: this.idFor(`${id} ${deployed.definition.name}`) }
          : [];
      }),
    );
  }

  private idFor(cause: string): string {
    const id = this.ids.get(cause) ?? `${this.name}.${this.ids.size + 1}`;
    this.ids.set(cause, id);
    return id;
  }

  /** Leaves out an instance whose start was refused, or is still on its way. */
  private async ofEach(look: (id: string) => Promise<InstanceView>): Promise<InstanceView[]> {
    const views = [...this.ids.values()].map((id) =>
      look(id).catch((error: unknown) => {
        if (error instanceof TokenwayError && error.code === 'not-found') return [];
        throw error;
      }),
    );
    return (await Promise.all(views)).flat();
  }

  private async untilDelivered(mailbox: string): Promise<void> {
    while ((await this.link.temporal.workflow.getHandle(mailbox).query<MailboxView>(MAILBOX_QUERY)).isBusy)
      await delay(50);
  }

  private find(process: string, version?: number): Deployed {
    const definitions = [...this.scenario.definitions, this.scenario.session];
    const id = definitions.some(({ name }) => name === process)
      ? process
      : definitions.findLast(({ title }) => title === process)?.name;
    const versions = definitions.filter(({ name }) => name === id);
    const definition = versions[(version ?? versions.length) - 1];
    if (!definition)
      throw new TokenwayError(
        'not-found',
        `The process "${process}" is not among the scenario's definitions.`,
      );
    const latest = [...new Map(definitions.map((each) => [each.name, each])).values()];
    return { definition: boundTo(latest, definition), version: version ?? versions.length, bindings: {} };
  }
}
