/** Audit trails, from a shell. */
import { once } from 'node:events';
import { Option } from 'commander';
import type { TokenwayClient, TrailEntry, TrailExportOptions, TrailOptions, TrailPage } from '../client';
import { paged, pageText, type AddCommand } from './client-command';
import { filtering, filterOf, type FilterFlags } from './instance-filter';
import { repeated, whole } from './options';
import { table } from './output';

type Kinds = { kind?: TrailOptions['kinds'] };

/** Leaves out the parts that are absent. */
function phrase(first: string, parts: Record<string, string | undefined>): string {
  const rest = Object.entries(parts).flatMap(([word, part]) => (part ? `${word} ${part}` : []));
  return [first, ...rest].join(', ');
}

function happening(entry: TrailEntry): string {
  switch (entry.kind) {
    case 'started':
      return phrase(`version ${entry.version}`, { key: entry.key, 'called by': entry.parent, by: entry.by });
    case 'ended':
      return phrase(entry.state, { by: entry.by });
    case 'node':
    case 'left':
      return entry.name ? `${entry.node} (${entry.name})` : entry.node;
    case 'flow':
      return `${entry.from} -> ${entry.to}${entry.name ? ` (${entry.name})` : ''}`;
    case 'variable': {
      const value = `${JSON.stringify(entry.value)}${entry.isCut ? ' (cut)' : ''}`;
      return phrase(`${entry.variable} = ${value}`, { in: entry.scope, by: entry.by });
    }
    case 'command':
      return phrase(`${entry.command}${entry.subject ? ` ${entry.subject}` : ''}`, { by: entry.by });
    case 'task':
      return phrase(`${entry.action} ${entry.task}${entry.to ? ` to ${entry.to}` : ''}`, { by: entry.by });
    case 'task-created': {
      const { task, workItem, name = workItem, actor, pool } = entry;
      return phrase(name ? `${task} (${name})` : task, { for: actor, pool: pool?.join(' ') });
    }
    case 'task-assigned':
      return phrase(entry.task, {
        to: entry.actor ?? (entry.pool ? '' : 'nobody'),
        pool: entry.pool?.join(' '),
      });
    case 'task-ended':
      return phrase(`${entry.task} ${entry.state}`, { owner: entry.actor });
    case 'timer-set':
    case 'timer-fired':
      return phrase(entry.name ?? String(entry.timer), { at: entry.node, due: entry.due });
    case 'incident':
      return `${phrase(String(entry.incident), { at: entry.node })}: ${entry.message}`;
    case 'call':
      return phrase(entry.child, { from: entry.node });
    case 'rule':
      return phrase(entry.rule, { on: entry.facts.join(', ') });
    default:
      return `${entry.type} ${entry.fact}`;
  }
}

/** One entry is one line, whatever its texts have in them. */
function trailTable(trail: readonly TrailEntry[]): string {
  const pieces: string[] = [];
  // A piece at a time, since a trail can be longer than a call has room for arguments.
  for (let from = 0; from < trail.length; from += 10_000) {
    const rows = trail
      .slice(from, from + 10_000)
      .map((entry) => [
        String(entry.number),
        entry.at,
        entry.kind,
        happening(entry).replace(/\s*\n\s*/g, ' '),
      ]);
    pieces.push(table(rows));
  }
  return pieces.join('\n');
}

async function wholeTrail(client: TokenwayClient, id: string, options: TrailOptions): Promise<TrailPage> {
  const whole = await client.trail(id, { ...options, limit: 1_000 });
  while (whole.next !== null) {
    const { items, next, last, expired } = await client.trail(id, {
      ...options,
      limit: 1_000,
      cursor: whole.next,
    });
    whole.items.push(...items);
    Object.assign(whole, { next, last, expired: whole.expired + expired });
  }
  return whole;
}

function showProgress(done: number, total: number): void {
  // On one terminal, it would be in the way of the lines.
  if (process.stderr.isTTY && !process.stdout.isTTY)
    process.stderr.write(`\r${done} of ${total} instances${done === total ? '\n' : ''}`);
}

export function addTrailCommands(add: AddCommand): void {
  const kind = (): Option =>
    new Option('--kind <kind>', 'only entries of this kind, such as variable; can be repeated').argParser(
      repeated,
    );

  paged(
    add<TrailOptions & Kinds>(
      'trail <instance>',
      "list an instance's audit trail: its nodes, variables, tasks and rules, and who did what",
      async ({ client, show }, [id = ''], { after, kind: kinds, limit, cursor }) => {
        const options = { after, kinds, limit, cursor };
        const page = await (limit === undefined
          ? wholeTrail(client, id, options)
          : client.trail(id, options));
        const gone = `Temporal's retention has taken the first ${page.expired} of these entries.\n`;
        show(
          page,
          () => (page.expired > 0 ? gone : '') + pageText(page, 'There is no such entry.', trailTable),
        );
      },
    ),
  )
    .option('--after <number>', 'only the entries after this one', whole)
    .addOption(kind());

  filtering(
    add<FilterFlags & Pick<TrailExportOptions, 'state'> & Kinds>(
      'export-trails [instance...]',
      'print audit trails as JSON lines: of these instances, or of all that match',
      async ({ client }, ids, flags) => {
        const instances = ids.length > 0 ? ids : undefined;
        const options = { ...filterOf(flags), instances, state: flags.state, kinds: flags.kind };
        for await (const line of client.exportTrails({ ...options, onProgress: showProgress }))
          if (!process.stdout.write(`${JSON.stringify(line)}\n`)) await once(process.stdout, 'drain');
      },
    ),
  )
    .addOption(new Option('--state <state>', 'in this state').choices(['active', 'completed', 'aborted']))
    .addOption(kind());
}
