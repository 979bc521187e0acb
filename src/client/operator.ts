import type { MigrateInput } from '../../workflows/contract';
import type { Command, CommandName, Commands } from '../engine/commands/shapes';
import type { InstanceView } from '../engine/instance-view';
import type { MigrationReport } from '../engine/migration';
import { checkOptions, TokenwayError } from './errors';
import { incidentCauses, type IncidentCauses, type IncidentFilter } from './incident-causes';
import { listInstances, type InstanceFilter, type InstanceSummary } from './instance-list';
import type { Link } from './link';
import {
  whenText,
  type AddTokenOptions,
  type IncidentOptions,
  type MigrateOptions,
  type TokenOptions,
} from './options';
import type { Page } from './paging';
import { Registry } from './registry';
import { TaskClient } from './tasks';

type Owner = (view: InstanceView) => { instance: string } | undefined;

function ownerOfTimer(timer: string | number | undefined): Owner {
  return ({ timerDetails }) => timerDetails.find(({ name }) => timer === undefined || name === timer);
}

/** The part of the client that finds and repairs instances. */
export class OperatorClient extends TaskClient {
  protected readonly registry: Registry;

  /** @internal */
  constructor(link: Link) {
    super(link);
    this.registry = new Registry(link);
  }

  /** With the tokens, tasks, timers and incidents of the processes that it has called. */
  get(id: string): Promise<InstanceView> {
    return this.link.call(() => this.instances.view(id));
  }

  /** Open ones first, and the newest first among them. */
  listInstances(filter: InstanceFilter = {}): Promise<Page<InstanceSummary>> {
    return this.link.call(() => listInstances(this.link, filter));
  }

  /** The open incidents, grouped by cause. */
  listIncidents(filter: IncidentFilter = {}): Promise<IncidentCauses> {
    return this.link.call(() => incidentCauses(this.link, filter));
  }

  /** Ends the instance, its tasks and the processes that it has called. */
  cancel(id: string, options: Command = {}): Promise<InstanceView> {
    return this.command(id, 'cancel', () => options);
  }

  /** Tries again what failed. Without an `incident`, that is all of them, in called processes too. */
  retry(id: string, options: IncidentOptions = {}): Promise<InstanceView> {
    return this.resolveIncidents(id, 'retry', options);
  }

  /** Goes on without what failed, by the given `transition` if there is one. */
  skip(id: string, options: IncidentOptions & { transition?: string } = {}): Promise<InstanceView> {
    return this.resolveIncidents(id, 'skip', options);
  }

  /** Stops the instance and the processes that it waits for. Events and answers that reach it are kept. */
  suspend(id: string, options: Command = {}): Promise<InstanceView> {
    return this.command(id, 'suspend', () => options);
  }

  /** Timers that have come due meanwhile fire now. */
  resume(id: string, options: Command = {}): Promise<InstanceView> {
    return this.command(id, 'resume', () => options);
  }

  /** Takes a token out of its node, with its tasks, timers and incident, and has it enter the node `to`. */
  moveToken(id: string, to: string, options: TokenOptions = {}): Promise<InstanceView> {
    return this.command(id, 'moveToken', () => ({ ...options, to }));
  }

  /** Has a new token enter the node `to`. */
  addToken(id: string, to: string, options: AddTokenOptions = {}): Promise<InstanceView> {
    return this.command(id, 'addToken', () => ({ ...options, to }));
  }

  /** Ends one token, with its tasks, timers and incident. */
  cancelToken(id: string, options: TokenOptions = {}): Promise<InstanceView> {
    return this.command(id, 'cancelToken', () => options);
  }

  /** Changes when the timers of a name are due. `due` may be a duration from now, such as `2 business days`. */
  moveTimer(
    id: string,
    timer: string | number | undefined,
    due: Date | string,
    options: Command = {},
  ): Promise<InstanceView> {
    const command = (): Commands['moveTimer'] => ({ ...options, timer, due: whenText(due) });
    return this.commandInTree(id, 'moveTimer', command, ownerOfTimer(timer));
  }

  /** Fires the timers of a name now. The name can be left out if only one is pending. */
  fireTimer(id: string, timer?: string | number, options: Command = {}): Promise<InstanceView> {
    return this.commandInTree(id, 'fireTimer', () => ({ ...options, timer }), ownerOfTimer(timer));
  }

  /** Puts the instance on another version of its process. If it does not fit that, it is refused, and nothing changes. */
  migrate(id: string, options: MigrateOptions = {}): Promise<InstanceView> {
    return this.link.call(async () => this.instances.migrate(id, await this.migration(id, options)));
  }

  /** A dry run of {@link migrate}. */
  checkMigration(id: string, options: MigrateOptions = {}): Promise<MigrationReport> {
    return this.link.call(async () => this.instances.checkMigration(id, await this.migration(id, options)));
  }

  /** The command is made inside the call, so that a value that cannot be stored rejects like any other refusal. */
  protected command<K extends CommandName>(
    id: string,
    name: K,
    command: () => Commands[K],
  ): Promise<InstanceView> {
    return this.link.call(() => this.instances.command(id, name, command()));
  }

  /** If the instance refuses, and what is meant lies in a process that it has called, the command goes there. */
  protected async commandInTree<K extends CommandName>(
    id: string,
    name: K,
    command: () => Commands[K],
    find: Owner,
  ): Promise<InstanceView> {
    try {
      return await this.command(id, name, command);
    } catch (error) {
      const owner =
        error instanceof TokenwayError && error.code === 'conflict'
          ? find(await this.get(id))?.instance
          : undefined;
      if (owner === undefined || owner === id) throw error;
      await this.command(owner, name, command);
      return this.get(id);
    }
  }

  private async migration(id: string, options: MigrateOptions): Promise<MigrateInput> {
    checkOptions(options, ['version', 'nodes', 'id', 'by']);
    const { process } = await this.instances.ownView(id);
    return { ...options, ...(await this.registry.findAny(process, options.version)) };
  }

  private async resolveIncidents(
    id: string,
    name: 'retry' | 'skip',
    options: Commands['skip'],
  ): Promise<InstanceView> {
    const owners =
      options.incident === undefined
        ? new Set((await this.get(id)).incidents.map(({ instance }) => instance))
        : new Set<string>();
    const ownTurn = owners.delete(id) || owners.size === 0;
    for (const owner of owners) await this.command(owner, name, () => options);
    return ownTurn ? this.command(id, name, () => options) : this.get(id);
  }
}
