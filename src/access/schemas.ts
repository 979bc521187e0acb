import { createPublicKey } from 'node:crypto';
import { z } from 'zod';
import { IDENTITY_METHODS, type Identity } from '../identity/identity';
import { TOKEN_HASH } from './api-tokens';
import { workspaceSchema } from '../workspace/settings';
import { BUILT_IN_ROLES, objectionToGrant } from './permissions';
import type { Authenticator, Authorizer } from './settings';

export const MIN_SECRET_LENGTH = 32;
export const LOOPBACK_NAME = /^(localhost|127(\.\d{1,3}){3}|\[?::1\]?)$/i;

export function hasMethods(value: unknown, names: readonly string[]): boolean {
  return names.every((name) => typeof Reflect.get(Object(value) as object, name) === 'function');
}

export function aFunction<T>(): z.ZodType<T> {
  return z.custom<T>((value) => typeof value === 'function', 'expected a function');
}

function isPublicKey(pem: string): boolean {
  try {
    return createPublicKey(pem).type === 'public';
  } catch {
    return false;
  }
}

/** Whoever can change what comes from there can be anybody. */
export function isSafeSource(url: string): boolean {
  const { protocol = '', hostname = '' } = URL.parse(url) ?? {};
  return protocol === 'https:' || (protocol === 'http:' && LOOPBACK_NAME.test(hostname));
}

const name = z.string().min(1);
const names = z.array(name).optional();
const SAFE_SOURCE = 'expected an https URL, or an http one on localhost';
const safeSource = z.string().refine(isSafeSource, SAFE_SOURCE);
const claimNames = { userClaim: name.optional(), groupsClaim: name.optional() };

const properties = z.union([z.string(), z.record(z.string(), z.string().optional())]);
const identity = z.union(
  [
    z.custom<Identity>((value) => hasMethods(value, IDENTITY_METHODS)),
    z.strictObject({ file: z.string() }),
    z.strictObject({ users: z.string(), roles: z.string().optional() }),
    z.strictObject({ ldap: z.union([properties, z.array(properties)]) }),
  ],
  `expected { file }, { users, roles }, { ldap }, or an object with ${IDENTITY_METHODS.join(', ')}`,
);

const token = z.strictObject({
  user: name,
  hash: z.string().regex(TOKEN_HASH, 'expected a hash from "tokenway token"'),
  groups: names,
  expires: z
    .union([z.iso.date(), z.iso.datetime({ offset: true })], 'expected a date such as 2027-01-31')
    .optional(),
});

const jwt = z
  .strictObject({
    issuer: name,
    audience: name,
    jwksUri: safeSource.optional(),
    publicKey: z.string().refine(isPublicKey, 'expected a public key or a certificate in PEM').optional(),
    secret: z.string().min(MIN_SECRET_LENGTH).optional(),
    ...claimNames,
  })
  .superRefine(({ issuer, jwksUri, publicKey, secret }, context) => {
    const sources = [jwksUri, publicKey, secret].filter(Boolean).length;
    if (sources > 1) context.addIssue('expected only one of jwksUri, publicKey and secret');
    if (sources === 0 && !isSafeSource(issuer))
      context.addIssue({
        code: 'custom',
        path: ['issuer'],
        message: `with no jwksUri, publicKey or secret, ${SAFE_SOURCE}`,
      });
  });

const authentication = z.strictObject({
  password: z.boolean().optional(),
  tokens: z.array(token).optional(),
  // Read as a list, since a union's error would not say what is wrong.
  jwt: z.preprocess((given) => [given].flat(), z.array(jwt)).optional(),
  oidc: z
    .strictObject({
      issuer: safeSource,
      clientId: name,
      clientSecret: name.optional(),
      scope: name.optional(),
      ...claimNames,
    })
    .optional(),
  custom: aFunction<Authenticator>().optional(),
  sessionHours: z
    .number()
    .positive()
    .max(24 * 90)
    .optional(),
});

const grant = z.string().superRefine((text, context) => {
  const objection = objectionToGrant(text);
  if (objection !== undefined) context.addIssue(objection);
});

const roles = z
  .record(name, z.strictObject({ permissions: z.array(grant).optional(), users: names, groups: names }))
  .superRefine((given, context) => {
    const builtIn = Object.keys(BUILT_IN_ROLES);
    for (const [role, { permissions }] of Object.entries(given))
      if (!permissions && !builtIn.includes(role))
        context.addIssue({
          code: 'custom',
          path: [role],
          message: `expected permissions, since only ${builtIn.join(', ')} are built in`,
        });
  });

const origins = z
  .array(
    z
      .string()
      .refine(
        (text) => URL.parse(text)?.origin === text,
        'expected an origin such as https://example.org, with no path',
      ),
  )
  .optional();

const gateway = z.strictObject({
  url: z.url({ protocol: /^https?$/ }).optional(),
  hosts: z
    .array(z.string().regex(/^([\w.-]+|\[[\da-f:]+\])$/i, 'expected a host name, with no port'))
    .optional(),
  origins,
  frameAncestors: origins,
  temporalUi: z.url({ protocol: /^https?$/ }).optional(),
  trustProxy: z.union([z.int().nonnegative(), z.array(name)]).optional(),
  maxBodyBytes: z.int().positive().optional(),
  signInAttempts: z.int().positive().optional(),
});

export const accessSchemas = {
  identity: identity.optional(),
  authentication: authentication.optional(),
  authorization: z
    .strictObject({ roles: roles.optional(), decide: aFunction<Authorizer>().optional() })
    .optional(),
  gateway: gateway.optional(),
  workspace: workspaceSchema.optional(),
};
