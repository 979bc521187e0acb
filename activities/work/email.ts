/** The work item `Email`. */
import type { Answer, Recipients } from '../../src/engine/messages';
import { WorkFailure } from '../../src/handlers/attempt';
import { mailBodyOf } from '../../src/model/html';
import { MAIL_ATTEMPTS, postMail, type Mailer } from '../mail';
import { completed, HANDLER_EXCEPTION, type Work } from './built-in';
import type { Parameters } from './parameters';

export async function sendEmail(mailer: Mailer, { parameters, key }: Work): Promise<Answer> {
  const unknown = parameters.nameOf('Attachments', 'Template');
  if (unknown !== undefined)
    throw new WorkFailure(
      `The built-in handler has no ${unknown}. Register one of your own for Email, and retry.`,
    );
  const to = recipientsIn(parameters, 'To');
  if (to.actors.length + to.addresses.length === 0) throw new WorkFailure('The parameter To is missing.');
  const { failure, isFinal } = await postMail(mailer, {
    key,
    to,
    cc: recipientsIn(parameters, 'Cc'),
    bcc: recipientsIn(parameters, 'Bcc'),
    subject: parameters.text('Subject') ?? '',
    from: parameters.text('From')?.trim(),
    replyTo: parameters.text('Reply-To')?.trim(),
    ...mailBodyOf(parameters.pieces(parameters.nameOf('Body', 'Text') ?? 'Body')),
  });
  if (!failure) return completed();
  throw new WorkFailure(failure.message, {
    exception: { type: 'javax.mail.MessagingException', message: failure.message },
    aliases: [HANDLER_EXCEPTION],
    attempts: isFinal ? undefined : MAIL_ATTEMPTS,
  });
}

/** A name with no `@` is an actor's. */
function recipientsIn(parameters: Parameters, name: string): Recipients {
  const value = parameters.value(name);
  const all = (
    Array.isArray(value) ? value.filter((each) => typeof each === 'string') : [parameters.text(name) ?? '']
  )
    .flatMap((list) => list.match(/(?:"[^"]*"|[^;,])+/g) ?? [])
    .map((each) => each.trim())
    .filter(Boolean);
  return {
    actors: all.filter((each) => !each.includes('@')),
    addresses: all.filter((each) => each.includes('@')),
  };
}
