import {
  UndeliverableError,
  type AddressResolver,
  type Mailer,
  type MailSender,
} from '../../../activities/mail';
import { smtpOptionsOf, smtpSender, type SmtpOptions } from '../../../activities/smtp';
import { addressesOf, type Identity } from '../../identity/identity';
import { own } from '../../model/json';
import type { Log } from '../log';
import type { Resources } from './resources';
import { ConfigError, type MailConfig } from './schema';

type JbpmKeys = Resources['jbpm'];

export function checkMailClass(mail: MailConfig | undefined, jbpm: JbpmKeys): void {
  const mailClass = jbpm['jbpm.mail.class.name'];
  if (mailClass !== undefined && mailClass !== 'org.jbpm.mail.Mail' && !mail?.send) {
    throw new ConfigError(
      `jbpm.cfg.xml sends mail through the Java class ${mailClass}. Port it to "mail.send" in the configuration, or remove the key.`,
    );
  }
}

/** `logsMail` says what becomes of mail when no server is configured: it is shown in the log, or else it is an incident. */
export function createMailer(
  mail: MailConfig,
  { jbpm, identity }: Resources,
  log: Log,
  logsMail: boolean,
): Mailer {
  checkMailClass(mail, jbpm);
  const smtp = smtpOptions(mail, jbpm);
  const send =
    mail.send ??
    (smtp &&
      smtpSender(smtp, (rejected) =>
        log.warn({ rejected }, 'The mail server refused some of the recipients'),
      ));
  const onlyLogs = !send && logsMail;
  return {
    from: mail.from ?? jbpm['jbpm.mail.from.address'] ?? jbpm['mail.from'] ?? 'jbpm@noreply',
    bcc: [mail.bcc ?? jbpm['jbpm.mail.bcc.address'] ?? []]
      .flat()
      .flatMap((list) => list.split(/[,;:]/))
      .map((address) => address.trim())
      .filter(Boolean),
    resolveAddress: mail.resolveAddress ?? addressBook(mail, jbpm, identity, onlyLogs),
    send: send ?? (onlyLogs ? logging(log) : noServer),
  };
}

function addressBook(
  { addresses, domain }: MailConfig,
  jbpm: JbpmKeys,
  identity: Identity | undefined,
  onlyLogs: boolean,
): AddressResolver {
  return async (actor) => {
    const listed = own(addresses, actor) ?? (identity ? await addressesOf(identity, actor) : []);
    if (listed.length > 0 || own(addresses, actor) !== undefined) return listed;
    const known = actor.includes('@') ? actor : domain && `${actor}@${domain}`;
    if (known !== undefined || onlyLogs) return known ?? actor;
    const resolver = jbpm['jbpm.mail.address.resolver'];
    const hint = resolver
      ? `Port ${resolver} to "mail.resolveAddress"`
      : 'Set "identity", "mail.addresses", "mail.domain" or "mail.resolveAddress"';
    throw new UndeliverableError(
      `The actor "${actor}" has no address. ${hint} in the configuration, and retry.`,
    );
  };
}

function logging(log: Log): MailSender {
  return ({ to, cc, bcc, subject, text }) => {
    const headers = Object.entries({ To: to, Cc: cc, Bcc: bcc, Subject: [subject] }).flatMap(
      ([name, values]) => (values.length > 0 ? `${name}: ${values.join(', ')}` : []),
    );
    log.info(
      {},
      ['Mail, not sent because no server is configured:', ...headers, '', ...text.trimEnd().split('\n')].join(
        '\n  | ',
      ),
    );
  };
}

function noServer(): never {
  throw new UndeliverableError(
    'No mail server is configured. Set TOKENWAY_SMTP_URL for the worker, and retry.',
  );
}

function smtpOptions(mail: MailConfig, jbpm: JbpmKeys): SmtpOptions | undefined {
  const url = process.env.TOKENWAY_SMTP_URL;
  if (!url)
    return mail.smtp?.host === undefined && jbpmSmtp(jbpm) ? { ...jbpmSmtp(jbpm), ...mail.smtp } : mail.smtp;
  const options = smtpOptionsOf(url);
  // The value may hold a password, so it is not repeated here.
  if (!options)
    throw new ConfigError('TOKENWAY_SMTP_URL must look like smtp://user:password@host:587 or smtps://host.');
  return { ...mail.smtp, ...options };
}

/** From the keys of `jbpm.cfg.xml`, or JavaMail's in the properties file that it names. */
export function jbpmSmtp(keys: JbpmKeys): SmtpOptions | undefined {
  const host = keys['mail.smtp.host'] ?? keys['mail.host'] ?? keys['jbpm.mail.smtp.host'];
  if (host === undefined) return undefined;
  const isOn = (...names: string[]): boolean => names.some((name) => keys[name]?.toLowerCase() === 'true');
  const user = keys['jbpm.mail.user'] ?? keys['mail.smtp.user'];
  const pass = keys['jbpm.mail.password'];
  const secure = isOn('mail.smtp.ssl.enable');
  const startTls = isOn('jbpm.mail.smtp.starttls', 'mail.smtp.starttls.enable');
  const debug = isOn('jbpm.mail.debug');
  return {
    host,
    port: Number(keys['mail.smtp.port'] ?? keys['jbpm.mail.smtp.port'] ?? (secure ? 465 : 25)),
    secure,
    requireTLS: startTls,
    ignoreTLS: !startTls,
    // A user is enough for jBPM to log in, whatever jbpm.mail.smtp.auth says; without one it never does.
    auth: user === undefined ? undefined : { user, pass: pass ?? '' },
    logger: debug,
    debug,
  };
}
