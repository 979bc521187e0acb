import { createTransport } from 'nodemailer';
import type { MailSender } from './mail';

/** Options of nodemailer's SMTP transport. */
export type SmtpOptions = Record<string, unknown>;

const TIMEOUTS = { connectionTimeout: 30_000, greetingTimeout: 30_000, socketTimeout: 120_000 };

export function smtpSender(options: SmtpOptions, onRejected: (addresses: unknown[]) => void): MailSender {
  const transport = createTransport({
    ...TIMEOUTS,
    ...options,
    disableFileAccess: true,
    disableUrlAccess: true,
  });
  return async (message) => {
    const { rejected } = await transport.sendMail(message);
    // The others have their copy, so another attempt would send it twice.
    if (rejected.length > 0) onRejected(rejected);
  };
}

/** Reads `smtp://user:password@host:587?requireTLS=true`, or the same with `smtps:`. */
export function smtpOptionsOf(address: string): SmtpOptions | undefined {
  const url = URL.canParse(address) ? new URL(address) : undefined;
  if (!url?.hostname || !/^smtps?:$/.test(url.protocol)) return undefined;
  const flag = (name: string): boolean | undefined =>
    url.searchParams.has(name) ? url.searchParams.get(name) === 'true' : undefined;
  const rejectUnauthorized = flag('tls.rejectUnauthorized');
  const options = {
    host: url.hostname.replace(/^\[|\]$/g, ''),
    port: url.port === '' ? undefined : Number(url.port),
    secure: url.protocol === 'smtps:',
    auth:
      url.username === ''
        ? undefined
        : { user: decodeURIComponent(url.username), pass: decodeURIComponent(url.password) },
    requireTLS: flag('requireTLS'),
    ignoreTLS: flag('ignoreTLS'),
    tls: rejectUnauthorized === undefined ? undefined : { rejectUnauthorized },
  };
  return Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));
}
