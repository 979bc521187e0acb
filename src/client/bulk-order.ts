/** Checks a request for a bulk operation, and makes its workflow's input. */
import { randomUUID } from 'node:crypto';
import {
  BULK_ACTIONS,
  type BulkAction,
  type BulkFilter,
  type BulkOrder,
} from '../../workflows/bulk/contract';
import { COMMANDS } from '../engine/commands';
import {
  checkFields,
  checkWhen,
  FLAG,
  readUserVariables,
  TEXT,
  WHOLE,
  type Field,
} from '../engine/commands/arguments';
import type { Person } from '../engine/commands/shapes';
import { MAPPING, readMapping } from '../engine/migration/mapping';
import { quoted } from '../model/diagnostics';
import type { JsonObject } from '../model/json';
import { variablesFromJavaScript } from '../model/plain';
import { checkOptions, TokenwayError } from './errors';
import { timeOf } from './inbox/filter';
import { checkSize, idFor, randomSuffix } from './instances';
import { whenText, type Variables } from './options';
import type { Registry } from './registry';

/** What each action takes: the same as for one instance. */
interface Actions {
  retry: never;
  skip: { transition?: string };
  setVariables: { variables: Variables; keepTypes?: boolean };
  suspend: never;
  resume: never;
  moveToken: { to: string; node?: string; token?: string };
  addToken: { to: string; parent?: string };
  cancelToken: { node?: string; token?: string };
  fireTimer: { timer?: string | number };
  moveTimer: { timer?: string | number; due: Date | string };
  migrate: { version?: number; nodes?: Record<string, string> };
  cancel: never;
}

export type BulkRequest = { [K in BulkAction]: { action: K; options?: Actions[K] } }[BulkAction] & {
  /** Of those whose workflows are open. It cannot be empty. */
  filter: BulkFilter;
  /** Changes nothing, and says which instances would refuse, and why. */
  dryRun?: boolean;
  /** By default, one is made. The same `id` again starts nothing. */
  id?: string;
};

const FILTER_FIELDS: Record<keyof BulkFilter, Field> = {
  ...{ process: TEXT, version: WHOLE, key: TEXT, node: TEXT, cause: TEXT },
  ...{ incidents: FLAG, suspended: FLAG, startedFrom: TEXT, startedBefore: TEXT },
  instances: {
    is: 'a list of at most 5,000 ids',
    fits: (value) => Array.isArray(value) && value.length <= 5_000 && value.every((id) => TEXT.fits(id)),
  },
};

function checkFilter(filter: BulkFilter): BulkFilter {
  checkOptions(filter, Object.keys(FILTER_FIELDS) as (keyof BulkFilter)[]);
  checkFields('filter', { ...filter }, FILTER_FIELDS);
  for (const name of ['startedFrom', 'startedBefore'] as const) timeOf(name, filter[name]);
  if (!Object.values(filter).some(Boolean))
    throw new TokenwayError('invalid', 'The filter would select every instance. Name the process, at least.');
  return { ...filter, instances: filter.instances && [...new Set(filter.instances)] };
}

export async function orderOf(
  registry: Registry,
  request: BulkRequest,
  by: Person | undefined,
): Promise<BulkOrder> {
  checkOptions(request, ['action', 'filter', 'options', 'dryRun', 'id']);
  const { action, dryRun = false } = request;
  if (!BULK_ACTIONS.includes(action))
    throw new TokenwayError('invalid', `"action" must be one of ${quoted(BULK_ACTIONS)}.`);
  const { id = idFor(action, randomSuffix()) } = request;
  if (!/^\P{C}{1,128}$/u.test(id))
    throw new TokenwayError('invalid', "A bulk operation's id has 1 to 128 printable characters.");
  checkFields('A bulk operation', { dryRun }, { dryRun: FLAG });
  const filter = checkFilter(request.filter);
  const options = await optionsOf(registry, request, filter);
  const order = { id, action, filter, options, dryRun, by, key: randomUUID() };
  checkSize(order);
  return order;
}

/** What every instance would refuse is refused once, here. */
async function optionsOf(
  registry: Registry,
  { action, options = {} }: BulkRequest,
  { process }: BulkFilter,
): Promise<JsonObject> {
  const { incident: _, ...fields }: Record<string, Field> =
    action === 'migrate' ? { version: WHOLE, nodes: MAPPING } : COMMANDS[action].fields;
  checkOptions<Record<string, unknown>>(options, Object.keys(fields));
  const { variables, due, version, nodes } = options as Partial<
    Actions['setVariables'] & Actions['moveTimer'] & Actions['migrate']
  >;
  const written = {
    ...options,
    variables: variables && variablesFromJavaScript(variables),
    due: due && whenText(due),
  };
  const given = JSON.parse(JSON.stringify(written)) as JsonObject;
  checkFields(action, given, fields);
  readUserVariables(written.variables);
  if (written.due !== undefined) checkWhen(written.due);
  if (action !== 'migrate') return given;

  if (process === undefined)
    throw new TokenwayError('invalid', 'The filter of a migration has to name the process.');
  // "The latest" is settled now, so that a deployment meanwhile does not split the instances.
  const target = await registry.findAny(process, version);
  readMapping(target.definition, { ...target, nodes });
  return { ...given, version: target.version };
}
