/** `tokenway/worker`: run instances in your own process, and the types for handlers and the configuration. */
export type { AddressResolver, MailMessage, MailSender } from '../../activities/mail';
export type * from '../handlers/handler';
export type { WorkItem, WorkItemFunction, WorkItemHandlers, WorkItemObject } from '../handlers/work-items';
export type { Config, MailConfig } from './configuration/schema';
export type { Log } from './log';
export { startWorker, type TokenwayWorker, type WorkerOptions } from './worker';
