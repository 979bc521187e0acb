import { IANAZone } from 'luxon';
import { z } from 'zod';
import type { AddressResolver, MailSender } from '../../../activities/mail';
import type { SmtpOptions } from '../../../activities/smtp';
import type { Handlers } from '../../handlers/handler';
import type { WorkItemHandlers } from '../../handlers/work-items';
import { objectionsTo, type ClassDescriptions } from '../../readers/settings/classes';

/** What `tokenway.config.ts` exports. Paths are relative to that file. */
export interface Config {
  /** Installations that share a Temporal namespace are kept apart by this. By default `tokenway`. */
  taskQueue?: string;
  handlers?: Handlers;
  workItems?: WorkItemHandlers;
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
  /** A `jbpm.cfg.xml`. What is set here comes before it. */
  jbpmConfig?: string;
  mail?: MailConfig;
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

function aFunction<T>(): z.ZodType<T> {
  return z.custom<T>((value) => typeof value === 'function', 'expected a function');
}

const METHODS = ['execute', 'decide', 'assign', 'initializeTaskVariables', 'submitTaskVariables'];
const handlerSettings = z.object({
  attempts: z.int().min(1).max(20).optional(),
  timeoutSeconds: z.number().positive().max(86_400).optional(),
});

// Checked, not parsed: a copy of an object would lose its prototype's methods.
function handler<T>(methods: readonly string[]): z.ZodType<T> {
  return z.custom<T>().superRefine((value: unknown, context) => {
    if (typeof value === 'function' && !/^class\b/.test(value.toString())) return;
    const hasMethod =
      typeof value === 'object' &&
      value !== null &&
      methods.some((name) => typeof Reflect.get(value, name) === 'function');
    if (!hasMethod)
      return context.addIssue({
        code: 'custom',
        message: `expected a function, or an object with one of ${methods.join(', ')}`,
      });
    for (const { path, message } of handlerSettings.safeParse(value).error?.issues ?? [])
      context.addIssue({ code: 'custom', path, message });
  });
}

const addresses = z.union([z.string(), z.array(z.string())]);

const schema: z.ZodType<Config> = z
  .strictObject({
    taskQueue: z
      .string()
      .regex(/^[\w.-]{1,100}$/, 'expected letters, digits, ".", "-" and "_"')
      .optional(),
    handlers: z.record(z.string(), handler<Handlers[string]>(METHODS)).optional(),
    workItems: z.record(z.string(), handler<WorkItemHandlers[string]>(['execute'])).optional(),
    passResults: z.boolean().optional(),
    globals: z.record(z.string(), z.unknown()).optional(),
    classes: z.custom<ClassDescriptions>().optional(),
    ruleCalendars: z.custom<Record<string, string>>().optional(),
    timeZone: z
      .string()
      .refine((zone) => IANAZone.isValidZone(zone), 'expected an IANA time zone, such as Europe/Berlin')
      .optional(),
    calendar: z.union([z.string(), z.record(z.string(), z.union([z.string(), z.number()]))]).optional(),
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

export function checkConfig(value: unknown, name: string): Config {
  const { data, error } = schema.safeParse(value);
  if (error) throw new ConfigError(`${name} is not a valid configuration:\n${z.prettifyError(error)}`);
  return data;
}
