/** An operator's repairs, from a shell. Each takes an instance or, in its place, a filter. */
import { InvalidArgumentError, type Command } from 'commander';
import type { BulkRequest, InstanceView, TokenwayClient } from '../client';
import type { JsonObject } from '../model/json';
import { onBehalf, paged, pageText, type AddCommand } from './client-command';
import { filtering, filterOf, type FilterFlags } from './instance-filter';
import { bulkTable, causesText, describeBulk, describeMigration, progressText } from './operation-views';
import { assignment, whole } from './options';
import { printError } from './output';
import type { Session } from './session';

interface Flags extends FilterFlags {
  dryRun?: boolean;
  detach?: boolean;
  incident?: number;
  transition?: string;
  node?: string;
  token?: string;
  parent?: string;
  to?: string;
  toVersion?: number;
  map?: Record<string, string>;
}

type OptionsOf<K extends BulkRequest['action']> = NonNullable<Extract<BulkRequest, { action: K }>['options']>;

interface Repair<K extends BulkRequest['action']> {
  action: K;
  /** The arguments after the instance. */
  more?: string;
  options?: (flags: Flags, more: string[]) => OptionsOf<K>;
  one: (client: TokenwayClient, id: string, options: OptionsOf<K>, flags: Flags) => Promise<InstanceView>;
}

function timerNamed(text: string | undefined): string | number | undefined {
  return text !== undefined && /^\d{1,9}$/.test(text) ? Number(text) : text;
}

function mapping(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const [, from, to] = /^([^=]+)=(.+)$/s.exec(text) ?? [];
  if (from === undefined || to === undefined) throw new InvalidArgumentError('Write it as old=new.');
  return { ...earlier, [from]: to };
}

/** Progress goes to standard error, so that standard output has the result alone. */
async function follow({ client, show }: Session, id: string): Promise<void> {
  const operation = await client.bulk.result(id, {
    onProgress: (progress) => progress.state === 'running' && printError(progressText(progress)),
  });
  show(operation, () => describeBulk(operation));
  if (operation.state !== 'completed' || operation.refused > 0) process.exitCode = 1;
}

export function addOperationCommands(add: AddCommand): void {
  function repair<K extends BulkRequest['action']>(
    name: string,
    description: string,
    given: Repair<K>,
  ): Command {
    const { action, more } = given;
    const command = add<Flags>(
      `${name} [instance]${more ? ' [argument...]' : ''}`,
      description,
      async (session, args, flags) => {
        const { client, show } = session;
        const filter = filterOf(flags);
        const isFiltered = Object.keys(filter).length > 0;
        const [id, ...rest] = isFiltered ? [undefined, ...args] : args;
        if (!isFiltered && id === undefined)
          throw new Error('Name an instance, or give a filter such as --process.');
        if (!more && rest.length > 0) throw new Error('Name an instance or give a filter, but not both.');
        const options = given.options?.(flags, rest as string[]) as OptionsOf<K>;
        const { dryRun } = flags;
        if (id !== undefined && !dryRun) return session.showOutcome(given.one(client, id, options, flags));
        if (id !== undefined && action === 'migrate') {
          const report = await client.checkMigration(id, options as OptionsOf<'migrate'>);
          if (report.misfits.length > 0) process.exitCode = 1;
          return show(report, () => describeMigration(report));
        }
        if (flags.incident !== undefined)
          throw new Error('--incident is for one instance. With a filter, use --cause.');
        const request = { action, options, dryRun, filter: id === undefined ? filter : { instances: [id] } };
        const started = await client.bulk.start(request as BulkRequest);
        if (flags.detach) return show(started, () => describeBulk(started));
        printError(`Started ${started.id}. It goes on if this command is interrupted.`);
        return follow(session, started.id);
      },
    );
    return onBehalf(filtering(command))
      .usage(`[options] <instance | filter>${more ? ` ${more}` : ''}`)
      .option('--dry-run', 'change nothing, and say what would be refused')
      .option('--detach', 'with a filter: do not wait for the end');
  }
  const naming = (command: Command): Command =>
    command
      .option('--node <name>', 'where the token is, if there are several')
      .option('--token <path>', 'the token, such as /left, if several are in one node');

  filtering(
    add<FilterFlags>(
      'incidents',
      'list the open incidents, grouped by cause',
      async ({ client, show }, _, flags) => {
        const { incidents: __, ...filter } = filterOf(flags);
        const causes = await client.listIncidents(filter);
        show(causes, () => causesText(causes));
      },
    ),
  );

  repair('retry', 'try again what failed in incidents', {
    action: 'retry',
    one: (client, id, _, { incident }) => client.retry(id, { incident }),
  }).option('--incident <n>', 'only this one', whole);

  repair('skip', 'go on without what failed in incidents', {
    action: 'skip',
    options: ({ transition }) => ({ transition }),
    one: (client, id, options, { incident }) => client.skip(id, { ...options, incident }),
  })
    .option('--incident <n>', 'only this one', whole)
    .option('--transition <name>', 'leave the node this way');

  repair('set', 'set process variables', {
    action: 'setVariables',
    more: '<name=value...>',
    options(_, assignments) {
      if (assignments.length === 0) throw new Error('Give at least one variable, as name=value.');
      return { variables: assignments.reduce<JsonObject>((all, text) => assignment(text, all), {}) };
    },
    one: (client, id, { variables }) => client.setVariables(id, variables),
  });

  repair('suspend', 'stop an instance until it is resumed', {
    action: 'suspend',
    one: (client, id) => client.suspend(id),
  });
  repair('resume', 'let a suspended instance go on', {
    action: 'resume',
    one: (client, id) => client.resume(id),
  });

  naming(
    repair('move-token', 'take a token out of its node, and have it enter another', {
      action: 'moveToken',
      options: ({ node, token, to = '' }) => ({ node, token, to }),
      one: (client, id, { to, ...options }) => client.moveToken(id, to, options),
    }),
  ).requiredOption('--to <node>', 'the node that it enters');

  repair('add-token', 'have a new token enter a node', {
    action: 'addToken',
    options: ({ parent, to = '' }) => ({ parent, to }),
    one: (client, id, { to, ...options }) => client.addToken(id, to, options),
  })
    .requiredOption('--to <node>', 'the node that it enters')
    .option('--parent <path>', 'the token that holds its fork or its scope, if there are several');

  naming(
    repair('cancel-token', 'end one token, with its tasks and timers', {
      action: 'cancelToken',
      options: ({ node, token }) => ({ node, token }),
      one: (client, id, options) => client.cancelToken(id, options),
    }),
  );

  repair('fire-timer', 'fire a timer now', {
    action: 'fireTimer',
    more: '[timer]',
    options(_, [timer, extra]) {
      if (extra !== undefined) throw new Error('Name one timer, in quotes if its name has spaces.');
      return { timer: timerNamed(timer) };
    },
    one: (client, id, { timer }) => client.fireTimer(id, timer),
  });

  repair('move-timer', 'change when a timer is due, to a time or to "2 days" from now', {
    action: 'moveTimer',
    more: '<timer> <due>',
    options(_, [timer, due, extra]) {
      if (due === undefined || extra !== undefined)
        throw new Error('Give the timer and its due time, such as "2 days".');
      return { timer: timerNamed(timer), due };
    },
    one: (client, id, { timer, due }) => client.moveTimer(id, timer, due),
  });

  repair('migrate', 'put an instance on another version of its process', {
    action: 'migrate',
    options: ({ toVersion: version, map: nodes }) => ({ version, nodes }),
    one: (client, id, options) => client.migrate(id, options),
  })
    .option('--to-version <n>', 'a version other than the latest', whole)
    .option('--map <old=new>', 'the node that one becomes, if not that of its own id; repeatable', mapping);

  repair('cancel', 'end an instance, its tasks and the processes that it called', {
    action: 'cancel',
    one: (client, id) => client.cancel(id),
  });
}

export function addBulkCommands(add: AddCommand): void {
  paged(
    add('list', 'list bulk operations', async ({ client, show }, _, { limit, cursor }) => {
      const page = await client.bulk.list({ limit, cursor });
      show(page, () => pageText(page, 'There is none.', bulkTable));
    }),
  );
  add('show <operation>', 'show how far one has got', async ({ client, show }, [id = '']) => {
    const operation = await client.bulk.get(id);
    show(operation, () => describeBulk(operation));
  });
  add('wait <operation>', 'follow one to its end', (session, [id = '']) => follow(session, id));
  add('cancel <operation>', 'stop one; what is done stays done', async ({ client, show }, [id = '']) => {
    const operation = await client.bulk.cancel(id);
    show(operation, () => describeBulk(operation));
  });
}
