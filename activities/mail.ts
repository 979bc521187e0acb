import { createHash } from 'node:crypto';
import type { Answer, Mail, Recipients } from '../src/engine/messages';
import { isUnported, unportedFault } from '../src/handlers/unported';
import { messageOf } from '../src/model/diagnostics';

/** With Temporal's backoff, about four minutes. */
export const MAIL_ATTEMPTS = 10;

export interface MailMessage {
  from: string;
  to: string[];
  cc: string[];
  bcc: string[];
  subject: string;
  text: string;
  html?: string;
  replyTo?: string;
  /** The same each time that this one mail is tried. */
  messageId: string;
}

/** Gives an actor's addresses. `null` means that the actor has none, and is left out. */
export type AddressResolver = (actor: string) => Addresses | Promise<Addresses>;
type Addresses = string | readonly string[] | null | undefined;

export type MailSender = (message: MailMessage) => unknown;

export interface Mailer {
  from: string;
  /** Gets a blind copy of every mail. */
  bcc: readonly string[];
  resolveAddress: AddressResolver;
  send: MailSender;
}

/** A mail that another attempt would not help. */
export class UndeliverableError extends Error {}

export async function postMail(mailer: Mailer, mail: Mail): Promise<Answer & { isFinal?: boolean }> {
  try {
    const [to = [], cc = [], bcc = []] = await Promise.all(
      [mail.to, mail.cc, mail.bcc].map((recipients) => addressesOf(recipients, mailer)),
    );
    if (to.length + cc.length + bcc.length === 0) return {};
    const messageId = `<${createHash('sha256').update(mail.key).digest('hex').slice(0, 32)}@tokenway>`;
    const { html } = mail;
    // Deadlines name a user, and not an address.
    const senderOf = async (name: string | undefined): Promise<string | undefined> =>
      name === undefined || name.includes('@') ? name : [(await mailer.resolveAddress(name)) ?? []].flat()[0];
    const [from = mailer.from, replyTo] = [await senderOf(mail.from), await senderOf(mail.replyTo)];
    await mailer.send({
      from: checkAddress(from),
      to,
      cc,
      bcc: [...bcc, ...mailer.bcc],
      subject: mail.subject,
      text: mail.text,
      ...(html !== undefined && { html }),
      ...(replyTo !== undefined && { replyTo: checkAddress(replyTo) }),
      messageId,
    });
    return {};
  } catch (error) {
    const message = `The mail could not be sent: ${messageOf(error)}`.slice(0, 2_000);
    if (isUnported(error)) return { failure: unportedFault('The mail', error), isFinal: true };
    const { responseCode = 0 } = Object(error) as { responseCode?: number };
    return {
      failure: { code: 'mail-failed', message, exception: { type: 'org.jbpm.JbpmException', message } },
      isFinal: error instanceof UndeliverableError || responseCode >= 500,
    };
  }
}

async function addressesOf({ actors, addresses }: Recipients, { resolveAddress }: Mailer): Promise<string[]> {
  const resolved = await Promise.all(actors.map(async (actor) => (await resolveAddress(actor)) ?? []));
  return [...resolved.flat(), ...addresses].map(checkAddress);
}

function checkAddress(address: string): string {
  if (/[\r\n]/.test(address)) throw new UndeliverableError(`${JSON.stringify(address)} is not an address.`);
  return address;
}
