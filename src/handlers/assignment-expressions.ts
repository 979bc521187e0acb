/** jPDL's `<assignment expression="previous --> group(hierarchy) --> member(boss)"/>`. */
import type { Identity } from '../identity/identity';
import { parseAssignment, type Term } from '../model/assignment-expression';
import { messageOf } from '../model/diagnostics';
import { WorkFailure } from './attempt';
import type { ExecutionContext } from './handler';

/** With waits that double from a second, about half a minute. */
const ATTEMPTS = 6;

interface Party {
  kind: 'user' | 'group';
  id: string;
}

function firstParty({ kind, name }: Term, context: ExecutionContext): Party | string {
  if (kind === 'group' || kind === 'user') return { kind, id: name };
  const id =
    kind === 'previous'
      ? context.actorId
      : kind === 'swimlane'
        ? context.getSwimlaneInstance(name).actorId
        : context.getVariable(name);
  return typeof id === 'string' ? { kind: 'user', id } : 'it gives no actor';
}

/** Gives the reason instead, where it leads to nobody. */
async function follow(identity: Identity, first: Party, steps: readonly Term[]): Promise<Party | string> {
  const found = await (first.kind === 'user' ? identity.findUser(first.id) : identity.findGroup(first.id));
  if (!found) return `there is no ${first.kind} "${first.id}"`;
  let party = { kind: first.kind, id: found.id };
  for (const { kind, name } of steps) {
    const id =
      kind === 'group'
        ? (await identity.groupsOf(party.id)).find(({ type }) => type === name)?.id
        : (await identity.membersOf(party.id)).find(({ role }) => role === name)?.user;
    if (id === undefined)
      return kind === 'group'
        ? `"${party.id}" is in no group of the type "${name}"`
        : `"${party.id}" has no member in the role "${name}"`;
    party = { kind: kind === 'group' ? 'group' : 'user', id };
  }
  return party;
}

/** Without an identity, names are taken on trust, and an expression can have no steps. */
export async function assignByExpression(context: ExecutionContext, identity?: Identity): Promise<void> {
  const { expression: written } = context.config;
  const expression = typeof written === 'string' ? written.trim() : '';
  const failure = (reason: string): Error =>
    new Error(`The assignment expression "${expression}" fails: ${reason}.`);
  const [term, ...steps] = parseAssignment(expression) ?? [];
  if (!term) throw failure('it cannot be read');
  if (!identity && steps.length > 0)
    throw failure('it needs a directory of users and groups. Set "identity" in the configuration');

  const first = firstParty(term, context);
  const party =
    identity && typeof first !== 'string'
      ? await follow(identity, first, steps).catch((error: unknown) => {
          throw new WorkFailure(messageOf(error), { attempts: ATTEMPTS });
        })
      : first;
  if (typeof party === 'string') throw failure(party);
  if (party.kind === 'user') context.assignable.actorId = party.id;
  else context.assignable.pooledActors = [party.id];
}
