/** The text on the Temporal UI's "User Metadata" tab: enough to work an instance from there. */
import type { InstanceOutline, TaskSummary } from '../../src/engine/instance-view';

const MAX_ITEMS = 15;

/** Users' text in a code span, where Markdown leaves it alone. */
function code(text: string | null): string {
  return `\`${(text ?? '-').slice(0, 300).replace(/[`\s]+/g, (run) => (run.includes('`') ? "'" : ' '))}\``;
}

function section(title: string, items: string[], hint?: string): string[] {
  if (items.length === 0) return [];
  const more = items.length > MAX_ITEMS ? [`and ${items.length - MAX_ITEMS} more`] : [];
  return [
    `**${title}**`,
    [...items.slice(0, MAX_ITEMS), ...more].map((item) => `- ${item}`).join('\n'),
    ...(hint ? [hint] : []),
  ];
}

function ways(transitions: string[]): string {
  return transitions.length > 0 ? `; transitions: ${transitions.slice(0, 10).map(code).join(', ')}` : '';
}

export function detailsOf(
  outline: InstanceOutline,
  tasks: readonly TaskSummary[],
  takesSignals: boolean,
): string {
  const [task] = tasks;
  const [event] = outline.subscriptions;
  const waiting = outline.tokens.filter((token) => token.waiting);
  const [token] = waiting;
  const send = (signal: string, command: object): string =>
    `Send the signal \`${signal}\` with ${code(JSON.stringify(command))}.`;
  return [
    `${code(outline.process)} version ${outline.version} is **${outline.state}**.`,
    ...(outline.suspendedAt
      ? [`It has been **suspended** since ${outline.suspendedAt}. Send the signal \`resume\`.`]
      : []),
    ...section(
      'Incidents',
      outline.incidents.map(({ id, node, message }) => `${id} in ${code(node)}: ${code(message)}`),
      'Send the signal `retry` or `skip`.',
    ),
    ...section(
      'Open tasks',
      tasks.map(
        ({ id, title, actor, pool, transitions }) =>
          `${code(id)} ${code(title)}, for ${code(actor ?? (pool.join(', ') || 'nobody'))}${ways(transitions)}`,
      ),
      task && send('completeTask', { task: task.id, transition: task.transitions[0] }),
    ),
    ...section(
      'Waiting in',
      waiting.map(({ node, transitions }) => code(node) + ways(transitions)),
      token && !task && takesSignals
        ? send('signal', { node: token.node, transition: token.transitions[0] })
        : undefined,
    ),
    ...section(
      'Listening for',
      outline.subscriptions.map(({ kind, name }) => `the ${kind} ${code(name)}`),
      event && send('sendEvent', { [event.kind]: event.name }),
    ),
    ...section(
      'Running',
      outline.running.map(({ node, summary }) => `${code(summary)} in ${code(node)}`),
    ),
    ...section(
      'Timers',
      outline.timerDetails.map(({ name, due }) => `${code(name)} at ${due}`),
    ),
    ...section(
      'Refused signals',
      outline.refusals.map(({ at, command, reason }) => `${at} ${code(command)}: ${code(reason)}`),
    ),
  ].join('\n\n');
}
