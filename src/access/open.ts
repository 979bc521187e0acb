import { z } from 'zod';
import { TokenwayError } from '../client/errors';
import type { Person } from '../engine/commands/shapes';
import { openIdentity } from '../identity';
import type { Identity } from '../identity/identity';
import { Authorization } from './authorization';
import { accessSchemas } from './schemas';
import type { AccessConfig } from './settings';

export interface OpenedAccess {
  config: AccessConfig;
  identity: Identity | undefined;
  authorization: Authorization;
}

/** A worker's whole configuration can be given. What else it has is passed over. */
export function openAccess(given: AccessConfig, folder: string): OpenedAccess {
  const { data: config, error } = z.object(accessSchemas).safeParse(given);
  if (error) throw new TokenwayError('invalid', `The configuration is not valid:\n${z.prettifyError(error)}`);
  const identity = config.identity && openIdentity(config.identity, folder).identity;
  return { config, identity, authorization: new Authorization(config.authorization, identity) };
}

export interface Access {
  /** With their groups, as the SDK's `as()` takes them. It rejects for a user that the identity does not know. */
  personOf(user: string): Promise<Person>;
  permits(person: Person, permission: string, process?: string): Promise<boolean>;
}

/** The gateway's own checks, for an application that calls the SDK on its users' behalf. */
export function createAccess(config: AccessConfig, folder = process.cwd()): Access {
  const { authorization } = openAccess(config, folder);
  return { personOf: (user) => authorization.userNamed(user), permits: authorization.permits };
}
