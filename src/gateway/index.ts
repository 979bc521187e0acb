/** `tokenway/gateway`: the HTTP API. */
export { createGateway, type GatewayOptions } from './gateway';
