/** Users, groups and memberships from one YAML or JSON file. */
import { isNode, LineCounter, parseDocument } from 'yaml';
import { z } from 'zod';
import { readTextFile } from '../readers/files';
import { IdentityError, type Identity } from './identity';
import { matchesHash, PASSWORD_HASH } from './passwords';
import { Roster } from './roster';

const name = z.string().min(1);
const email = z
  .string()
  .regex(/^[^\s@]+@[^\s@]+$/, 'expected a mail address')
  .optional();
const password = z.string().regex(PASSWORD_HASH, 'expected a hash from "tokenway hash-password"').optional();

const shape = z.strictObject({
  users: z.array(z.strictObject({ id: name, name: name.optional(), email, password })).default([]),
  groups: z
    .array(z.strictObject({ id: name, type: name.optional(), parent: name.optional(), email }))
    .default([]),
  memberships: z.array(z.strictObject({ user: name, group: name, role: name.optional() })).default([]),
});

const schema = shape.superRefine(({ users, groups, memberships }, context) => {
  const object = (message: string, ...path: (string | number)[]): void =>
    context.addIssue({ code: 'custom', path, message });
  const idsOf = (list: 'users' | 'groups', entries: { id: string }[]): Set<string> => {
    const ids = new Set<string>();
    entries.forEach(({ id }, index) =>
      ids.has(id) ? object(`"${id}" is there twice`, list, index, 'id') : ids.add(id),
    );
    return ids;
  };
  const known = { user: idsOf('users', users), group: idsOf('groups', groups) };
  const parents = new Map(groups.map(({ id, parent }) => [id, parent]));
  groups.forEach(({ id, parent }, index) => {
    if (parent !== undefined && !known.group.has(parent))
      object(`there is no group "${parent}"`, 'groups', index, 'parent');
    const above = new Set<string>();
    for (let each = parent; each !== undefined && !above.has(each); each = parents.get(each)) above.add(each);
    if (above.has(id)) object(`"${id}" would be above itself`, 'groups', index, 'parent');
  });
  memberships.forEach((membership, index) => {
    for (const kind of ['user', 'group'] as const)
      if (!known[kind].has(membership[kind]))
        object(`there is no ${kind} "${membership[kind]}"`, 'memberships', index, kind);
  });
});

export function readIdentityFile(file: string): Identity {
  const lineCounter = new LineCounter();
  // Every value is text, so that the ids 007 and no stay as they are written.
  const document = parseDocument(readTextFile(file), {
    lineCounter,
    schema: 'failsafe',
    prettyErrors: false,
  });
  const located = (offset: number, message: string): string => {
    const { line, col } = lineCounter.linePos(offset);
    return `${file}:${line}:${col}: ${message}`;
  };
  const offsetOf = (path: PropertyKey[]): number => {
    const node = document.getIn(path, true);
    return isNode(node) ? (node.range?.[0] ?? 0) : path.length > 0 ? offsetOf(path.slice(0, -1)) : 0;
  };

  const [malformed] = document.errors;
  if (malformed) throw new IdentityError(located(malformed.pos[0], malformed.message));
  const { data, error } = schema.safeParse(document.toJS() ?? {});
  if (error)
    throw new IdentityError(
      error.issues
        .map(({ path, message }) =>
          located(offsetOf(path), `${z.core.toDotPath(path) || 'The file'}: ${message}`),
        )
        .join('\n'),
    );

  const hashes = new Map(data.users.map(({ id, password: hash }) => [id, hash]));
  return new Roster(
    data.users.map(({ password: _, ...user }) => user),
    data.groups,
    data.memberships,
    (user, given) => matchesHash(given, hashes.get(user)),
  );
}
