/** `tokenway/worker`: run instances in your own process, and the types for handlers and the configuration. */
export type { BatchConfig, BatchLocation } from '../../activities/batch/locations';
export type { AddressResolver, MailMessage, MailSender } from '../../activities/mail';
export type { Credentials, HttpConfig } from '../../activities/http/settings';
export type { RequestMapper, ResponseMapper, SoapConfig } from '../../activities/soap/mappers';
export type { Authenticator, Authorizer } from '../access/settings';
export type { ProcessEvent } from '../engine/process-events';
export type { TrailRecord } from '../engine/trail/entries';
export type * from '../handlers/handler';
export type { Listener } from '../handlers/listeners';
export type * from '../handlers/work-items';
export type { IdentityConfig } from '../identity';
export type { Group, Identity, Member, User } from '../identity/identity';
export type { ModuleElement } from '../model/modules';
export type { Module, ModuleContext, ModuleHooks, ModuleSource, NodeContext } from '../modules/module';
export type { Config, MailConfig } from './configuration/schema';
export type { Log } from './log';
export { histogramBuckets } from './meters';
export { startWorker, type TokenwayWorker, type WorkerOptions } from './worker';
