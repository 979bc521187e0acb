import type { PayloadCodec } from '@temporalio/common';
import { IANAZone } from 'luxon';
import { z } from 'zod';
import type { BatchConfig } from '../../../activities/batch/locations';
import type { AddressResolver, MailSender } from '../../../activities/mail';
import type { SmtpOptions } from '../../../activities/smtp';
import type { Credentials, HttpConfig } from '../../../activities/http/settings';
import type { SoapConfig } from '../../../activities/soap/mappers';
import type { AccessConfig } from '../../access/settings';
import { accessSchemas, aFunction, hasMethods } from '../../access/schemas';
import type { Extensions } from '../../client/link';
import type { Handlers } from '../../handlers/handler';
import type { Listener } from '../../handlers/listeners';
import type { ExecutorCommands, ServiceInterfaces, WorkItemHandlers } from '../../handlers/work-items';
import { settledIn, type MavenSettings } from '../../maven/settings';
import { objectionsTo, type ClassDescriptions } from '../../readers/settings/classes';
import { batchSchema } from './batch-schema';
import { extensionSchemas } from './extension-schemas';
import { handlerSchemas, queueName } from './handler-schemas';
import { webSchemas } from './web-schemas';

/** What `tokenway.config.ts` exports. Paths are relative to that file. */
export interface Config extends AccessConfig, Extensions {
  /** Installations that share a Temporal namespace are kept apart by this. By default `tokenway`. */
  taskQueue?: string;
  handlers?: Handlers;
  workItems?: WorkItemHandlers;
  /** For service tasks that name a Java interface. */
  services?: ServiceInterfaces;
  /** For the executor. */
  commands?: ExecutorCommands;
  /** Where batch jobs may run. */
  batch?: BatchConfig;
  listeners?: Listener[];
  /** By class. Each hears the instances of the kjars that name it. */
  listenerClasses?: Record<string, Listener>;
  maven?: MavenSettings;
  /** RuleAgent's properties files. Workers deploy what those name, and follow its changes. */
  watch?: string[];
  /** Workers write every instance's audit trail to files of JSON lines in this folder. */
  audit?: { folder: string };
  http?: HttpConfig;
  /** By the name that a work item's `Credentials` gives. They stay in the worker. */
  credentials?: Record<string, Credentials>;
  soap?: SoapConfig;
  /** A work item's results fill the next one's inputs of the same name, where nothing is mapped to those. */
  passResults?: boolean;
  /** The values that each instance's globals begin with. */
  globals?: Record<string, unknown>;
  /** What rules and scripts need to know of the application's classes, by name. */
  classes?: ClassDescriptions;
  /** For the `calendars` of rules: by name, a Quartz cron expression of the times that are included. */
  ruleCalendars?: Record<string, string>;
  /** The IANA zone of the business calendar, and of dates in scripts. By default `UTC`. */
  timeZone?: string;
  /** A `jbpm.business.calendar.properties`, or its keys. */
  calendar?: string | Record<string, string | number>;
  /** What jPDL's expressions find under a name that no variable has. They are recorded in histories. */
  constants?: Record<string, string>;
  /** A `jbpm.cfg.xml`. What is set here comes before it. */
  jbpmConfig?: string;
  mail?: MailConfig;
  /** Temporal's own, for all that it stores. They take the place of `TOKENWAY_PAYLOAD_KEYS`. */
  payloadCodecs?: PayloadCodec[];
}

export interface MailConfig {
  from?: string;
  /** Gets a blind copy of every mail. */
  bcc?: string | string[];
  /** A `jbpm.mail.templates.xml`. */
  templates?: string;
  /** By actor. */
  addresses?: Record<string, string | string[]>;
  /** Makes `ann@domain` of an actor who is not in `addresses`. */
  domain?: string;
  /** Replaces `addresses` and `domain`. */
  resolveAddress?: AddressResolver;
  /** Options for nodemailer's SMTP transport. `TOKENWAY_SMTP_URL` comes before them. */
  smtp?: SmtpOptions;
  /** Replaces SMTP. */
  send?: MailSender;
}

export class ConfigError extends Error {}

const texts = z.array(z.string().min(1));
const addresses = z.union([z.string(), z.array(z.string())]);

const codec = z.custom<PayloadCodec>(
  (value) => hasMethods(value, ['encode', 'decode']),
  'expected an object with encode and decode',
);

export const configSchema: z.ZodType<Config> = z
  .strictObject({
    taskQueue: queueName.optional(),
    ...handlerSchemas,
    ...webSchemas,
    ...extensionSchemas,
    batch: batchSchema.optional(),
    audit: z.strictObject({ folder: z.string().min(1) }).optional(),
    maven: z.strictObject({ repositories: texts.optional(), libraries: texts.optional() }).optional(),
    watch: texts.optional(),
    passResults: z.boolean().optional(),
    globals: z.record(z.string(), z.unknown()).optional(),
    classes: z.custom<ClassDescriptions>().optional(),
    ruleCalendars: z.custom<Record<string, string>>().optional(),
    timeZone: z
      .string()
      .refine((zone) => IANAZone.isValidZone(zone), 'expected an IANA time zone, such as Europe/Berlin')
      .optional(),
    calendar: z.union([z.string(), z.record(z.string(), z.union([z.string(), z.number()]))]).optional(),
    ...accessSchemas,
    payloadCodecs: z.array(codec).optional(),
    constants: z.record(z.string(), z.string()).optional(),
    jbpmConfig: z.string().optional(),
    mail: z
      .strictObject({
        from: z.string().optional(),
        bcc: addresses.optional(),
        templates: z.string().optional(),
        addresses: z.record(z.string(), addresses).optional(),
        domain: z.string().optional(),
        resolveAddress: aFunction<AddressResolver>().optional(),
        smtp: z.record(z.string(), z.unknown()).optional(),
        send: aFunction<MailSender>().optional(),
      })
      .optional(),
  })
  .superRefine((config, context) => {
    for (const objection of objectionsTo(config)) context.addIssue({ code: 'custom', ...objection });
  });

/** What clients take of it. `folder` is what its paths are relative to. */
export function connectOptionsOf(
  { taskQueue, payloadCodecs, storage, modules, maven }: Config = {},
  folder = '.',
): Pick<Config, 'taskQueue' | 'payloadCodecs' | 'maven' | keyof Extensions> {
  return { taskQueue, payloadCodecs, storage, modules, maven: settledIn(folder, maven) };
}

export function checkConfig(value: unknown, name: string): Config {
  const { data, error } = configSchema.safeParse(value);
  if (error) throw new ConfigError(`${name} is not a valid configuration:\n${z.prettifyError(error)}`);
  return data;
}
