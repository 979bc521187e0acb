/** An operator's word on which nodes of one version are which of another. */
import type { Definition } from '../../model/definition';
import { graphOf } from '../../model/graph';
import { isJsonObject } from '../../model/json';
import type { Field } from '../commands/arguments';
import type { Command } from '../commands/shapes';
import { Refusal } from '../faults';

export interface Migration extends Command {
  definition: Definition;
  version: number;
  /** For each node that does not keep its id, the node that it becomes. */
  nodes?: Record<string, string>;
}

export const MAPPING: Field = {
  is: 'an object such as { "old node": "new node" }',
  fits: (value) => isJsonObject(value) && Object.values(value).every((each) => typeof each === 'string'),
};

export function readMapping(
  from: Definition,
  { definition, version, nodes = {} }: Migration,
): { ids: Map<string, string>; warnings: string[] } {
  const ids = new Map<string, string>();
  const warnings: string[] = [];
  for (const [oldName, newName] of Object.entries(nodes)) {
    const [old, next] = [graphOf(from).lookUp(oldName), graphOf(definition).lookUp(newName)];
    if (!next)
      throw new Refusal('invalid', `Version ${version} has no node "${newName}" to map "${oldName}" to.`);
    // One mapping may serve instances of several versions.
    if (old) ids.set(old.id, next.id);
    else warnings.push(`The instance's own version has no node "${oldName}", so its mapping is not used.`);
  }
  return { ids, warnings };
}
