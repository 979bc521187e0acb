/** What an instance answers to: each command as an update and as a signal, and the view. */
import {
  ApplicationFailure,
  CancellationScope,
  defineQuery,
  defineSignal,
  defineUpdate,
  setDefaultSignalHandler,
  setHandler,
} from '@temporalio/workflow';
import { COMMANDS } from '../../src/engine/commands';
import { Refusal } from '../../src/engine/faults';
import type { InstanceView } from '../../src/engine/instance-view';
import type { Message, SentEvent } from '../../src/engine/messages';
import { refusalFor, type MigrationReport } from '../../src/engine/migration';
import { DESCRIPTIONS, type Question } from '../../src/engine/questions';
import { isJsonObject } from '../../src/model/json';
import {
  ANSWER_TOO_LARGE,
  LOOK_UPDATE,
  MIGRATE_UPDATE,
  OFFER_UPDATE,
  REFUSED,
  REHEARSE_UPDATE,
  RELATIVE_SIGNAL,
  SETTLE_UPDATE,
  SETTLED,
  VIEW_QUERY,
  type Look,
  type MigrateInput,
} from '../contract';
import { fitsPayload } from './payload';
import type { Shell } from './shell';

function refused({ message, code }: Refusal): ApplicationFailure {
  return ApplicationFailure.nonRetryable(message, REFUSED, code);
}

export function listen(shell: Shell): void {
  const settledView = (): Promise<InstanceView> =>
    CancellationScope.nonCancellable(() => shell.settledView());

  const checkCommand = (name: string, command: unknown): void => {
    const refusal = shell.refusalOf({ kind: 'command', name, command });
    if (refusal) throw refused(refusal);
  };
  const checkMigration = (migration: MigrateInput): MigrationReport => {
    try {
      return shell.checkMigration(migration);
    } catch (error) {
      throw error instanceof Refusal ? refused(error) : error;
    }
  };

  setHandler(defineQuery(VIEW_QUERY), () => shell.view(), {
    description: 'Where the instance waits, with its tasks, timers, variables and incidents',
  });
  setHandler(defineUpdate(SETTLE_UPDATE), settledView, {
    description: 'Gives the view once the engine has done what it can',
    validator: () => {
      if (shell.isAtRest)
        throw ApplicationFailure.nonRetryable('It has done so already.', SETTLED, shell.view());
    },
  });

  setHandler(defineUpdate<undefined, [Look | null]>(LOOK_UPDATE), () => undefined, {
    description: "For Tokenway's SDK. Use the query view",
    validator: (look: Look | null) => {
      throw ApplicationFailure.nonRetryable(
        'Here is the view.',
        SETTLED,
        look ? shell.lookAt(look) : shell.view(),
      );
    },
  });

  for (const [name, description] of Object.entries(DESCRIPTIONS)) {
    const answer = (...args: unknown[]): unknown => {
      const found = (shell.answers()[name as Question] as (...given: unknown[]) => unknown)(...args);
      if (!fitsPayload(found)) throw new Error(ANSWER_TOO_LARGE);
      return found;
    };
    setHandler(defineQuery<unknown, unknown[]>(name), answer, { description });
  }

  for (const [name, { description }] of Object.entries(COMMANDS)) {
    setHandler(
      defineUpdate<InstanceView, [unknown]>(name),
      (command) => {
        // The step comes before any await, or two racers could both pass the validator.
        shell.feed({ kind: 'command', name, command });
        return settledView();
      },
      {
        description,
        validator: (command) => checkCommand(name, command),
      },
    );
    setHandler(defineSignal<[unknown]>(name), (command) => shell.post({ kind: 'command', name, command }), {
      description,
    });
  }

  setHandler(
    defineUpdate<InstanceView, [MigrateInput]>(MIGRATE_UPDATE),
    (migration) => {
      shell.migrate(migration);
      return settledView();
    },
    {
      description: "For Tokenway's SDK. Use tokenway migrate",
      validator: (migration: MigrateInput) => {
        const report = checkMigration(migration);
        if (report.misfits.length > 0) throw refused(refusalFor(report));
      },
    },
  );

  setHandler(defineUpdate<undefined, [string, unknown]>(REHEARSE_UPDATE), () => undefined, {
    description: "For Tokenway's SDK. A dry run",
    validator: (name: string, command: unknown) => {
      const report =
        name === 'migrate' ? checkMigration(command as MigrateInput) : checkCommand(name, command);
      throw ApplicationFailure.nonRetryable('It was only a dry run.', SETTLED, report ?? null);
    },
  });

  setHandler(
    defineUpdate<null, [SentEvent]>(OFFER_UPDATE),
    async (event) => {
      shell.feed({ kind: 'event', event });
      await settledView();
      return null;
    },
    {
      description: "For Tokenway's mailboxes. Use sendEvent",
      validator: (event: SentEvent) => {
        if (!isMessage({ kind: 'event', event }) || !shell.takes(event))
          throw ApplicationFailure.nonRetryable('It does not wait for this message.', REFUSED, 'conflict');
      },
    },
  );

  // Left to the default handler, so that the Temporal UI does not offer it. A mistyped command is refused there too.
  setDefaultSignalHandler((name, payload) =>
    shell.post(
      name === RELATIVE_SIGNAL && isMessage(payload) ? payload : { kind: 'command', name, command: payload },
    ),
  );
}

function isMessage(payload: unknown): payload is Message {
  if (!isJsonObject(payload)) return false;
  const { kind, variables, event } = payload;
  const isPacked = (value: unknown): boolean =>
    isJsonObject(value) && Array.isArray(value.values) && Array.isArray(value.shared);
  if (kind === 'event') return isJsonObject(event) && typeof event.id === 'string' && isPacked(event.data);
  if (kind === 'advice') return isJsonObject(payload.answer);
  if (kind === 'consult') return isJsonObject(payload.consultation) && isPacked(variables);
  if (kind === 'remind') return typeof payload.instance === 'string' && typeof payload.request === 'number';
  if (kind === 'job') return typeof payload.item === 'string' && isJsonObject(payload.answer);
  return (
    kind === 'ask' ||
    kind === 'stop' ||
    (kind === 'suspension' && typeof payload.isSuspended === 'boolean') ||
    ((kind === 'proceed' || kind === 'report' || kind === 'set' || kind === 'fire') && isPacked(variables))
  );
}
