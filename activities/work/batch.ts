/** The work item `BatchJob`, which stays open until its job answers, and `CancelBatchJobs`. */
import { parameterOf } from '../../src/batch/items';
import type { BatchJobSpec } from '../../src/batch/spec';
import type { WorkItemCall } from '../../src/engine/handler-protocol';
import type { Answer } from '../../src/engine/messages';
import { WorkFailure } from '../../src/handlers/attempt';
import { messageOf } from '../../src/model/diagnostics';
import { isJsonObject, own, type Json, type JsonObject } from '../../src/model/json';
import { withoutTags } from '../../src/model/plain';
import { completed, type Surroundings } from './built-in';
import { jobIdOf, troubled } from './executor';
import { Parameters } from './parameters';
import { inJson } from './rest-request';

/** Editors give a parameter only text, so these may be written as JSON. */
const STRUCTURED = /^(env\w*|files|outputs|args|\w*[oO]ptions|directives|manifest|services)$/;
const OPERATION = /^(submit|run|cancel)$/;
/** A value in these would become part of a script. */
const CODE = /^(files|directives)$/;
/** Editors add these to every task. */
const OF_EDITORS = ['TaskName', 'NodeName'];

function fieldOf(parameters: Parameters, field: string): Json {
  const name = parameterOf(field);
  const value = withoutTags(parameters.value(name));
  if (typeof value !== 'string') return value;
  const pieces = parameters.pieces(name);
  if (CODE.test(field) && pieces.length > 1)
    throw new WorkFailure(`${name} must not have #{ } in it. Pass the value as a parameter of its own.`);
  if (!STRUCTURED.test(field) && !(OPERATION.test(field) && /^\s*\{/.test(pieces[0]?.text ?? '')))
    return value.trim();
  try {
    return JSON.parse(parameters.escaped(name, inJson)) as Json;
  } catch (error) {
    throw new WorkFailure(`${name} must be a list, a map, or one of those as JSON: ${messageOf(error)}.`);
  }
}

/** Each field is the parameter of its name. The other parameters are variables of the job's environment. */
async function specOf(item: WorkItemCall): Promise<BatchJobSpec> {
  const { checkSpec, describeObjections, SPEC_FIELDS } = await import('../../src/batch/schema');
  const parameters = new Parameters(item);
  const fields = own(SPEC_FIELDS, parameters.required('Backend')) ?? ['backend'];
  const given: JsonObject = Object.fromEntries(
    fields
      .filter((field) => parameters.nameOf(parameterOf(field)))
      .map((field) => [field, fieldOf(parameters, field)]),
  );
  const taken = [...fields.map(parameterOf), ...OF_EDITORS];
  const others = Object.entries(item.parameters).filter(([name]) => !taken.includes(name));
  const { env = {} } = given;
  if (others.length > 0 && isJsonObject(env))
    given.env = { ...Object.fromEntries(others.map(([name, value]) => [name, withoutTags(value)])), ...env };
  const { spec, objections } = checkSpec(given);
  if (spec) return spec;
  throw new WorkFailure(
    describeObjections(
      objections.map(({ path: [first, ...rest], message }) => ({
        path: first === undefined ? [] : [parameterOf(String(first)), ...rest],
        message,
      })),
    ),
  );
}

/** Those of the item's rounds up to this one. */
function jobIdsOf(item: WorkItemCall, rounds: number): string[] {
  return Array.from({ length: rounds }, (_, index) => jobIdOf(item, index + 1));
}

/** In a test there are no batch jobs, and so the item stays open. */
export async function submitBatchJob({ batchJobs }: Surroundings, item: WorkItemCall): Promise<Answer> {
  const spec = await specOf(item);
  if (!batchJobs) return {};
  const { id, key, round, instance } = item;
  const earlier = jobIdsOf(item, round - 1);
  // An incident does not prove that no job was started. One that is under way will answer for this round too.
  for (const each of earlier) if (await batchJobs.isActive(each).catch(troubled)) return {};
  for (const each of earlier) await batchJobs.withdraw(each).catch(troubled);
  const origin = { item: id, instance: instance.id, process: instance.process };
  await batchJobs
    .submit({ id: jobIdOf(item, round), key: `${key}/${round}`, spec, origin }, key)
    .catch(troubled);
  return {};
}

export async function withdrawBatchJob({ batchJobs }: Surroundings, item: WorkItemCall): Promise<void> {
  for (const id of jobIdsOf(item, item.round)) await batchJobs?.withdraw(id).catch(troubled);
}

export async function cancelBatchJobs({ batchJobs }: Surroundings, item: WorkItemCall): Promise<Answer> {
  const parameters = new Parameters(item);
  const process = parameters.required('Process');
  if (!batchJobs) return {};
  const cancelled = await batchJobs.cancelAll(process, parameters.text('Instance')?.trim()).catch(troubled);
  return completed({ Instances: cancelled });
}
