/** Schedule windows and metrics, from a shell. */
import type { TriggerOptions, WindowPolicyProperties, WindowPolicyView } from '../client';
import { TokenwayError } from '../client/errors';
import { metricValueOf } from '../client/windows/metric-value';
import type { JsonObject } from '../model/json';
import { pageText, type AddCommand } from './client-command';
import { assignment, jsonObject, repeated, whole } from './options';
import type { Session } from './session';
import { describePolicy, metricsTable, policiesTable } from './window-views';

type PutOptions = Record<string, unknown> & { var?: JsonObject; inputs?: JsonObject };

const RENAMED = new Map([
  ['workflow', 'workflow_name'],
  ['cron', 'cron_expression'],
  ['condition', 'conditions'],
]);

/** The others are named as their properties are. */
function propertiesOf({ json: _, var: variables, inputs, ...options }: PutOptions): WindowPolicyProperties {
  const properties = Object.entries(options).map(([name, value]) => [
    RENAMED.get(name) ?? name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`),
    value,
  ]);
  const given = (inputs ?? variables) && { inputs: { ...inputs, ...variables } };
  return { ...Object.fromEntries(properties), ...given } as WindowPolicyProperties;
}

async function showPolicy({ show }: Session, viewing: Promise<WindowPolicyView>): Promise<void> {
  const view = await viewing;
  show(view, () => describePolicy(view));
}

export function addWindowCommands(add: AddCommand): void {
  add<PutOptions>('put <name>', 'create or replace a policy', (session, [name = ''], options) =>
    showPolicy(session, session.client.windows.put(name, propertiesOf(options))),
  )
    .requiredOption('--workflow <name>', 'a deployed process or, with --task-queue, any Temporal workflow')
    .requiredOption('--cron <expression>', 'when its windows open, in Quartz cron')
    .option('--timer-type <type>', 'cron, or int where --cron is a delay and perhaps a period')
    .option('--time-zone <zone>', 'of the cron expression (default: UTC)')
    .option('--duration <length>', 'how long each is open, such as 2h (default: 0s, one chance)')
    .option('--condition <sentence>', 'has to hold for a launch; repeatable', repeated)
    .option('--retry-on-error', 'launch again after a run fails')
    .option('--loop', 'launch again after a run succeeds')
    .option('--delay <length>', 'before it launches again (default: 10s)')
    .option('--max-run <n>', 'the most launches in one window', whole)
    .option('--only-one-running', 'wait for the run before')
    .option('--cancel-on-timeout', 'cancel a run when its window closes')
    .option('--after-downtime <choice>', 'make up missed windows: skip (default), latest or all')
    .option('--task-queue <name>', 'of a workflow that is no deployed process')
    .option('--var <name=value>', 'an input, as JSON or else as text; repeatable', assignment)
    .option('--inputs <json>', 'several, as a JSON object', jsonObject);

  add('list', 'list the policies, with what each waits for', async ({ client, show }) => {
    const page = { items: await client.windows.list(), next: null };
    show(page, () => pageText(page, 'There is no policy.', policiesTable));
  });

  for (const [command, method, description] of [
    ['show', 'get', 'show a policy, its conditions with their values, and its timeline'],
    ['pause', 'pause', 'open no window and launch nothing'],
    ['resume', 'resume', 'end a pause'],
  ] as const)
    add(`${command} <name>`, description, (session, [name = '']) =>
      showPolicy(session, session.client.windows[method](name)),
    );

  add<TriggerOptions>('trigger <name>', 'open a window now', (session, [name = ''], { force, id }) =>
    showPolicy(session, session.client.windows.trigger(name, { force, id })),
  )
    .option('--force', 'launch without waiting for the conditions')
    .option('--id <id>', 'the same one again opens nothing');

  add('delete <name>', 'delete a policy; its runs go on', async ({ client, show }, [name = '']) => {
    await client.windows.delete(name);
    show({ name, deleted: true }, () => `Deleted the policy ${name}.`);
  });

  add<{ set?: string; clear?: boolean }>(
    'dsl [name]',
    'print or replace your own sentences: those that are edited in place, or a deployed file',
    async ({ client, show }, [name], { set, clear }) => {
      if (set !== undefined) {
        const { readTextFile } = await import('../readers/files');
        await client.windows.setDsl(readTextFile(set), name);
      }
      const text = await client.windows.getDsl(name);
      if (clear) await client.windows.setDsl('', name);
      show({ text: clear ? '' : text }, () =>
        clear ? 'Cleared the DSL.' : text.trimEnd() || 'The DSL is empty.',
      );
    },
  )
    .option('--set <file>', 'replace them with those of this file')
    .option('--clear', 'remove them');
}

export function addMetricCommands(add: AddCommand): void {
  add(
    'publish <label> <value>',
    'publish a metric event',
    async ({ client, show }, [label = '', text = '']) => {
      const value = metricValueOf(text);
      if (value === undefined)
        throw new TokenwayError('invalid', `"${text}" is not a number, such as 12 or 0.75.`);
      await client.metrics.publish(label, value);
      show({ label, value }, () => `Published ${label} = ${value}.`);
    },
  );

  add('list', 'list the metrics, each with its newest value', async ({ client, show }) => {
    const page = { items: await client.metrics.list(), next: null };
    show(page, () => pageText(page, 'There is no metric.', metricsTable));
  });

  add('ttl [length]', 'print or set how long events live', async ({ client, show }, [length]) => {
    if (length !== undefined) await client.metrics.setTtl(length);
    const metricEventTtl = await client.metrics.getTtl();
    show({ metricEventTtl }, () => `Metric events live for ${metricEventTtl}.`);
  });
}
