/**
 * Puts a running instance on another version of its process. It works on a copy, which is saved against the old
 * definition and restored against the new, so a migration that does not fit changes nothing.
 */
import type { Definition, TimerDefinition } from '../../model/definition';
import { graphOf } from '../../model/graph';
import { checkFields, OBJECT, WHOLE } from '../commands/arguments';
import { Refusal } from '../faults';
import type { Environment } from '../messages';
import { operationFor } from '../operations';
import { Run } from '../run';
import { restore, save } from '../snapshot';
import { rememberCommand, type InstanceState } from '../state';
import { noteCommand, noteMappedNodes } from '../trail';
import { getVariable } from '../variables';
import { adapt } from './adapting';
import { Counterparts } from './counterparts';
import { MAPPING, readMapping, type Migration } from './mapping';
import { misfitsOf, missingNode, sourceFor, starvedJoins, type Misfit } from './misfits';

export interface MigrationReport {
  instance: string;
  from: number;
  to: number;
  /** With any, the migration is refused. */
  misfits: Misfit[];
  /** What it would lose or lack, and go on all the same. */
  warnings: string[];
}

const FIELDS = {
  definition: { ...OBJECT, required: true },
  version: { ...WHOLE, required: true },
  nodes: MAPPING,
};

/** It changes nothing. Throws a {@link Refusal} if the request itself makes no sense. */
export function checkMigration(
  from: Definition,
  state: InstanceState,
  migration: Migration,
): MigrationReport {
  return attempt(from, state, migration).report;
}

/** Gives the definition that the state now belongs to. Throws a {@link Refusal}, having changed nothing, if it does not fit. */
export function migrate(
  from: Definition,
  state: InstanceState,
  migration: Migration,
  environment: Environment,
): Definition {
  const { id, by, definition, version } = migration;
  if (id !== undefined && state.commandIds.includes(id)) return from;
  const { report, migrated } = attempt(from, state, migration);
  if (!migrated) throw refusalFor(report);
  Object.assign(state, migrated, { version, effort: 0 });
  if (id !== undefined) rememberCommand(state, id);
  const run = new Run(definition, state, environment, operationFor);
  noteCommand(run, 'migrate', `version ${report.from} to ${version}`, by?.actor);
  noteMappedNodes(run);
  if (definition.scope) run.spawn([{ op: 'listenAnew', token: state.root }], { by });
  return definition;
}

export function refusalFor({ instance, to, misfits }: MigrationReport): Refusal {
  const reasons = misfits.slice(0, 10).map(({ message }) => message);
  return new Refusal('conflict', `The instance ${instance} does not fit version ${to}. ${reasons.join(' ')}`);
}

function attempt(
  from: Definition,
  state: InstanceState,
  migration: Migration,
): { report: MigrationReport; migrated?: InstanceState } {
  checkRequest(from, state, migration);
  const { definition: to, version } = migration;
  const { ids, warnings } = readMapping(from, migration);
  const parts = new Counterparts(from, to, ids);
  const copy = restore(from, save(from, state));
  warnings.push(...adapt(copy, parts));
  const misfits = misfitsOf(copy, parts);
  const migrated = misfits.length === 0 ? transplant(copy, parts, misfits) : undefined;
  if (migrated && misfits.length === 0) {
    const before = starvedJoins(graphOf(from), copy).map((id) => parts.idFor(id));
    for (const join of starvedJoins(graphOf(to), migrated).filter((id) => !before.includes(id)))
      warnings.push(`The join "${join}" would wait for a branch that has no token. Add one afterwards.`);
  }
  const report = {
    instance: state.id,
    from: state.version,
    to: version,
    misfits: [...new Map(misfits.map((misfit) => [misfit.message, misfit])).values()],
    warnings: [...new Set(warnings)],
  };
  return { report, migrated: misfits.length === 0 ? migrated : undefined };
}

function checkRequest(from: Definition, { id, status, tasks }: InstanceState, migration: Migration): void {
  checkFields('migrate', { ...migration }, FIELDS);
  const { name, scope, nodes } = migration.definition;
  if (name !== from.name || !Array.isArray(nodes))
    throw new Refusal('invalid', `The instance ${id} can only go to another version of "${from.name}".`);
  if (Boolean(scope) !== Boolean(from.scope))
    throw new Refusal('conflict', 'An instance cannot be migrated between jPDL and the other dialects.');
  if (status !== 'active' && tasks.length === 0)
    throw new Refusal('conflict', `The instance ${id} has ended.`);
}

/** What the new version lacks stays as it was, if it is only data. A node or a flow that it lacks is added to the `misfits`. */
function transplant(state: InstanceState, parts: Counterparts, misfits: Misfit[]): InstanceState {
  const { from, to } = parts;
  const migrated = restore(to, save(from, state), (path) => {
    const [found, old] = [parts.at(path), parts.oldAt(path)];
    if (found !== undefined) return found;
    const [, index, flow] = /^\/nodes\/(\d+)(\/outgoing\/\d+)?$/.exec(path) ?? [];
    const node = index === undefined ? undefined : from.nodes[Number(index)];
    if (node && (flow === undefined || !parts.node(node)))
      misfits.push(missingNode(node, parts, 'Pending work needs'));
    else if (node)
      misfits.push({
        node: node.id,
        message: `A token is taking the transition from "${node.id}" to "${(old as { to?: string }).to ?? ''}", which the new version lacks. Move the token first.`,
      });
    return old;
  });
  if (misfits.length === 0) refresh(migrated, state, parts);
  return migrated;
}

/** Brings up to date what the state had copied from the definition. `old` is the same state in the old version. */
function refresh({ tokens, timers, tasks }: InstanceState, old: InstanceState, parts: Counterparts): void {
  for (const token of tokens) {
    token.from &&= parts.idFor(token.from);
    token.hookedIn &&= parts.idFor(token.hookedIn);
    if (token.forked && token.node?.kind === 'gateway')
      token.from = sourceFor(graphOf(parts.to), token.node, token.from ?? '');
  }
  for (const timer of timers) {
    if (timer.subscription ?? timer.deadline) continue;
    const { repeat, transition } = timer.definition as TimerDefinition;
    Object.assign(timer, { repeat, transition });
  }
  for (const [index, task] of tasks.entries()) {
    if (task.inputs) continue;
    if (task.name === old.tasks[index]?.definition.name) task.name = task.definition.name ?? null;
    for (const { variable, inner, read } of task.definition.controller?.mappings ?? [])
      if (!task.variables.has(inner))
        task.variables.set(inner, (read ? getVariable(task.token, variable) : null) ?? null);
  }
}
