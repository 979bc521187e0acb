/** The part of the configuration that says who people are, how they prove it, and what they may do. */
import type { IncomingMessage } from 'node:http';
import type { Person } from '../engine/commands/shapes';
import type { IdentityConfig } from '../identity';
import type { WorkspaceConfig } from '../workspace/settings';

export interface AccessConfig {
  /** The users and groups. */
  identity?: IdentityConfig;
  /** How the gateway learns who is calling. With an `identity` and nothing here, by password. */
  authentication?: AuthenticationConfig;
  authorization?: AuthorizationConfig;
  gateway?: GatewayConfig;
  /** The files that those who may deploy can edit through the gateway. */
  workspace?: WorkspaceConfig;
}

export interface AuthenticationConfig {
  /** Checks passwords against the `identity`. By default it does, if there is one. */
  password?: boolean;
  tokens?: ApiToken[];
  /** Takes bearer tokens that another service has signed. */
  jwt?: JwtConfig | JwtConfig[];
  /** Signs people in at an OpenID Connect provider, in a browser. */
  oidc?: OidcConfig;
  /** It is asked first. */
  custom?: Authenticator;
  /** How long a sign-in lasts. By default 8. */
  sessionHours?: number;
}

/** Gives the caller, or nothing if the request does not say in its way. A person with no `groups` gets the identity's. */
export type Authenticator = (
  request: IncomingMessage,
) => Person | null | undefined | Promise<Person | null | undefined>;

/** As `tokenway token` prints it. */
export interface ApiToken {
  user: string;
  hash: string;
  /** For a program that the `identity` does not know. A person's token ends when they leave that. */
  groups?: string[];
  /** A date or a time in ISO 8601. */
  expires?: string;
}

export interface ClaimNames {
  /** By default `sub`. */
  userClaim?: string;
  /** By default `groups`. It may be a path, such as `realm_access.roles`. */
  groupsClaim?: string;
}

/** With none of `jwksUri`, `publicKey` and `secret`, the issuer is asked where its keys are. */
export interface JwtConfig extends ClaimNames {
  issuer: string;
  audience: string;
  jwksUri?: string;
  /** In PEM. */
  publicKey?: string;
  /** For HS256. */
  secret?: string;
}

export interface OidcConfig extends ClaimNames {
  issuer: string;
  clientId: string;
  clientSecret?: string;
  /** By default `openid profile email`. */
  scope?: string;
}

export interface AuthorizationConfig {
  /** They add to the built-in ones. One of the same name changes that. */
  roles?: Record<string, Role>;
  /** Has the last word. */
  decide?: Authorizer;
}

/** With neither `users` nor `groups`, it belongs to the group of its own name. */
export interface Role {
  permissions?: string[];
  users?: string[];
  groups?: string[];
}

export type Authorizer = (question: {
  person: Person;
  permission: string;
  /** Absent where it is about all processes, or none. */
  process?: string;
  /** What the roles say. */
  byRoles: boolean;
}) => boolean | Promise<boolean>;

export interface GatewayConfig {
  /** Where callers find it, with any path that it is mounted at. Its host is then no foreign one. */
  url?: string;
  /** Further names that it answers to. */
  hosts?: string[];
  /** Of other sites whose pages may call it, such as `https://intranet.example.org`. */
  origins?: string[];
  /** Of other sites that may show its pages below `/embed/` in a frame, and not call it. Those in `origins` may do both. */
  frameAncestors?: string[];
  /** The address of the Temporal UI, for the console's links. `tokenway dev` knows its own. */
  temporalUi?: string;
  /** Express's `trust proxy`: the number of proxies in front of it, or their addresses. */
  trustProxy?: number | string[];
  /** For JSON. By default 1,900,000, which is about what Temporal takes. */
  maxBodyBytes?: number;
  /** Wrong passwords in a quarter of an hour, for one user from one address. By default 5. */
  signInAttempts?: number;
}
