/** Composes a mail. Finding actors' addresses, and sending, are the shell's. */
import type { ActionOf, Script } from '../model/definition';
import { quoted } from '../model/diagnostics';
import { own } from '../model/json';
import { elText } from '../script/el-operators';
import { evaluate } from './evaluation';
import { fault } from './faults';
import type { FrameOf } from './frames';
import type { Recipients } from './messages';
import { namesIn, requestKey } from './names';
import type { Run } from './run';
import { nextId } from './state';

export function sendMail(run: Run, action: ActionOf<'mail'>, frame: FrameOf<'act'>): void {
  const { token, context } = frame;
  const { mailTemplates, mailVariables } = run.settings;
  const template = action.template === undefined ? {} : own(mailTemplates, action.template);
  if (!template)
    throw fault(
      'mail-failed',
      `There is no mail template "${action.template ?? ''}". There are ${quoted(Object.keys(mailTemplates))}.`,
      action.at,
    );
  const fields = { ...template, ...action.fields };

  const list = (script: Script | undefined): string[] =>
    script
      ? evaluate(
          run,
          script,
          token,
          context,
          (value) => (value === null && action.optional ? [] : namesIn(value, /[,;:]/)),
          mailVariables,
        )
      : [];
  const recipients = (actors: Script | undefined, addresses: Script | undefined): Recipients => ({
    actors: list(actors),
    addresses: list(addresses),
  });
  const text = (script: Script | undefined): string =>
    script ? evaluate(run, script, token, context, elText, mailVariables) : '';

  const [to, cc, bcc] = [
    recipients(fields.actors, fields.to),
    recipients(fields.ccActors, fields.cc),
    recipients(fields.bccActors, fields.bcc),
  ];
  if ([to, cc, bcc].every(({ actors, addresses }) => actors.length + addresses.length === 0)) return;
  const subject = text(fields.subject);
  const request = (frame.request ??= nextId(run.state, 'request'));
  run.request(frame, `mail "${subject.slice(0, 80)}"`, {
    kind: 'mail',
    request,
    mail: { key: requestKey(run, request), to, cc, bcc, subject, text: text(fields.text) },
  });
}
