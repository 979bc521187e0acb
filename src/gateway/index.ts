/** `tokenway/gateway`: the HTTP API. */
export { createAccess, type Access } from '../access/open';
export type { AccessConfig, Authenticator, Authorizer } from '../access/settings';
export { createGateway, type GatewayOptions } from './gateway';
export { startGateway, type RunningGateway, type StartGatewayOptions } from './server';
