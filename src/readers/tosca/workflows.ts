/**
 * The processes of a topology. In `run`, a job that fails holds back those that depend on it, the others go on to their
 * ends, and the instance then ends with an error.
 */
import { BATCH_JOB_FAILED, BATCH_JOB_ITEM, CANCEL_BATCH_JOBS_ITEM, parameterOf } from '../../batch/items';
import { TRANSFERRED, type Transfer } from '../../model/data';
import type { Flow, Node, Script, TaskDefinition } from '../../model/definition';
import type { Position } from '../../model/diagnostics';
import type { Scope } from '../../model/flow';
import { own, type JsonObject } from '../../model/json';
import { JOBS } from './functions';
import { isKnown, jsonOf, mvelOf, type Term } from './terms';

export const FAILED_JOBS = 'failedJobs';
/** No node of a topology has a name that begins so. */
export const OWN_PREFIX = '_tosca:';

export interface PlannedJob {
  name: string;
  at: Position;
  fields: Record<string, Term>;
  after: string[];
}

export interface Plan {
  at: Position;
  jobs: PlannedJob[];
  inputs: string[];
  defaults: JsonObject;
  required: { name: string; at: Position }[];
  outputs: [string, Term][];
  /** A failure stops its token at an incident, for an operator to retry or skip. */
  raisesIncidents: boolean;
}

const [START, END, FAILURE, OUTPUTS] = ['start', 'end', 'failure', 'outputs'].map(
  (id) => OWN_PREFIX + id,
) as [string, string, string, string];
const quote = (text: string): string => JSON.stringify(text);

function mvel(source: string, at: Position): Script {
  return { language: 'mvel', source, untyped: true, at };
}

function taskOf(name: string, at: Position): TaskDefinition {
  return { name, at, priority: 3, blocking: false, signalling: true };
}

/** Where the tokens of the jobs before it go. */
function entranceOf({ name, after }: PlannedJob): string {
  return after.length > 1 ? `${OWN_PREFIX}before ${name}` : name;
}

function nodesOf(job: PlannedJob, { jobs, raisesIncidents }: Plan): Node[] {
  const { name, at, after } = job;
  const own = `${JOBS}[${quote(name)}]`;
  const keeping = (source: string, field = source, value = TRANSFERRED): Transfer => ({
    source,
    target: JOBS,
    assignment: mvel(`${own}[${quote(field)}] = ${value}`, at),
  });
  const fields = Object.entries(job.fields).map(([field, term]) => [parameterOf(field), term] as const);
  const next = jobs.filter((each) => each.after.includes(name)).map(entranceOf);
  const failed = `${OWN_PREFIX}${name} failed`;
  const nodes: Node[] = [
    {
      kind: 'work',
      id: name,
      name,
      at,
      task: taskOf(BATCH_JOB_ITEM, at),
      constants: Object.fromEntries(
        fields.flatMap(([key, term]) => (isKnown(term) ? [[key, jsonOf(term)]] : [])),
      ),
      inputs: fields.flatMap(([target, term]) =>
        isKnown(term) ? [] : { target, expression: mvel(mvelOf(term), at) },
      ),
      outputs: ['BatchJob', 'JobId', 'State', 'Outputs'].map((result) => keeping(result)),
      onEntry: [mvel(`${own} = ["Outputs" : new java.util.HashMap()]`, at)],
      boundaries: raisesIncidents ? undefined : [failed],
      outgoing: (next.length > 0 ? next : [END]).map((to) => ({ to, at })),
    },
  ];
  if (!raisesIncidents)
    nodes.push({
      kind: 'origin',
      id: failed,
      at,
      interrupts: true,
      triggers: [{ kind: 'error', codes: [BATCH_JOB_FAILED] }],
      outputs: [keeping('event', 'Error', `${TRANSFERRED}.message`)],
      onExit: [mvel(`${own}["State"] = "failed"; ${FAILED_JOBS}.add(${quote(name)})`, at)],
      outgoing: [{ to: END, at }],
    });
  if (after.length > 1) {
    const areDone = after.map(
      (each) => `${JOBS}.containsKey(${quote(each)}) && !${FAILED_JOBS}.contains(${quote(each)})`,
    );
    nodes.push(gate(entranceOf(job), at, { to: name, at, condition: mvel(areDone.join(' && '), at) }, END));
  }
  return nodes;
}

/** It waits for all that can still come, which a job that is held back cannot. */
function gate(id: string, at: Position, flow: Flow, otherwise: string): Node {
  const outgoing = [flow, { to: otherwise, at, isDefault: true }];
  return { kind: 'gateway', id, at, joins: 'possible', splits: 'first', outgoing };
}

export function runWorkflow(plan: Plan): { scope: Scope; nodes: Node[]; needs: string[] } {
  const { at, jobs, inputs, defaults, required, outputs } = plan;
  const demands = required.map(({ name, at: place }) => {
    const message = quote(`The input "${name}" has no value. Set that variable, and retry.`);
    return mvel(
      `if (kcontext.getVariable(${quote(name)}) == null) { throw new IllegalArgumentException(${message}); }`,
      place,
    );
  });
  const nodes: Node[] = [
    {
      kind: 'script',
      id: START,
      at,
      onEntry: [
        ...demands,
        mvel(
          `kcontext.setVariable("${JOBS}", new java.util.HashMap()); kcontext.setVariable("${FAILED_JOBS}", new java.util.ArrayList())`,
          at,
        ),
      ],
      outgoing: jobs.flatMap(({ name, after }) => (after.length === 0 ? { to: name, at } : [])),
    },
    ...jobs.flatMap((job) => nodesOf(job, plan)),
    gate(END, at, { to: OUTPUTS, at, condition: mvel(`${FAILED_JOBS}.isEmpty()`, at) }, FAILURE),
    { kind: 'throw', id: FAILURE, at, results: [{ kind: 'error', code: BATCH_JOB_FAILED }], outgoing: [] },
    {
      kind: 'script',
      id: OUTPUTS,
      at,
      onEntry: outputs.map(([name, term]) =>
        mvel(`kcontext.setVariable(${quote(name)}, ${mvelOf(term)})`, term.item.at),
      ),
      outgoing: [],
    },
  ];
  const variables = [
    ...inputs.map((name) => ({ name })),
    ...[JOBS, FAILED_JOBS].map((name) => ({ name, isInternal: true }) as const),
  ];
  const needs = required.flatMap(({ name }) => ((own(defaults, name) ?? null) === null ? name : []));
  return { scope: { variables, initial: defaults, starts: [START], handlers: [] }, nodes, needs };
}

/** With the variable `instance`, it cancels only that run. */
export function cancelWorkflow(run: string, at: Position): { scope: Scope; nodes: Node[] } {
  const node: Node = {
    kind: 'work',
    id: 'cancel',
    name: 'cancel',
    at,
    task: taskOf(CANCEL_BATCH_JOBS_ITEM, at),
    constants: { Process: run },
    inputs: [{ target: 'Instance', source: 'instance' }],
    outputs: [{ source: 'Instances', target: 'cancelled' }],
    outgoing: [],
  };
  const variables = [{ name: 'instance' }, { name: 'cancelled' }];
  return { scope: { variables, starts: [node.id], handlers: [] }, nodes: [node] };
}
