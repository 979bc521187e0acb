/** Simulations, as a terminal shows them. */
import type { Report, Spread } from '../simulation/results';
import { changeText, moneyText, numberText, shareText, timeText, verdictOn } from '../simulation/wording';
import { section, table } from './output';

function spreadRow(title: string, spread: Spread | null): string[][] {
  if (!spread) return [];
  const { mean, margin, median, p90, max } = spread;
  const about = margin !== null && margin >= 0.0005 ? ` ± ${timeText(margin)}` : '';
  return [[title, timeText(mean) + about, ...[median, p90, max].map(timeText)]];
}

function outcomesText({ instances: { started, ...ends }, elapsed, seed }: Report): string {
  const counts = Object.entries(ends).flatMap(([end, count]) =>
    count > 0 ? `${numberText(count)} ${end}` : [],
  );
  return `${numberText(started)} started, ${counts.join(', ')}, in ${timeText(elapsed)} (seed ${seed})`;
}

function notes(title: string, lines: readonly string[]): string[] {
  return section(
    title,
    [...new Set(lines)].map((line) => [line]),
  );
}

function headed(heading: string[], rows: string[][]): string[] {
  return rows.length > 0 ? [`\n${table([heading, ...rows])}`] : [];
}

const utilisationText = (share: number | null | undefined): string =>
  typeof share === 'number' ? shareText(share) : '-';

export function reportText(report: Report): string {
  const { process, name, cost, currency, nodes, resources, bottleneck } = report;
  const money = (amount: number): string => moneyText(amount, currency);
  const idle = cost.idle > 0 ? `, and ${money(cost.idle)} for idle staff` : '';
  return [
    `${process}, scenario "${name}": ${outcomesText(report)}`,
    ...headed(
      ['', 'mean', 'median', '90%', 'longest'],
      [...spreadRow('Cycle time', report.cycleTime), ...spreadRow('Waiting time', report.waitingTime)],
    ),
    `\nCost: ${money(cost.perInstance)} an instance, ${money(cost.total)} in all${idle}`,
    `Bottleneck: ${bottleneck?.summary ?? 'none, since nothing takes time.'}`,
    ...headed(
      ['Resource', 'staff', 'utilisation', 'mean wait', 'longest wait', 'mean queue', 'cost'],
      resources.map((each) => [
        each.name,
        String(each.staff),
        utilisationText(each.utilisation),
        timeText(each.meanWait),
        timeText(each.maxWait),
        numberText(each.meanQueue, 2),
        money(each.cost),
      ]),
    ),
    ...headed(
      ['Node', 'visits', 'mean wait', 'mean duration', 'cost'],
      nodes.map((each) => [
        each.name,
        numberText(each.visits),
        ...(each.totalTime > 0 ? [timeText(each.meanWait), timeText(each.meanDuration)] : ['', '']),
        each.cost > 0 ? money(each.cost) : '',
      ]),
    ),
    ...notes('Warnings:', report.warnings),
    ...notes('Assumed, since no parameter says (--print-parameters shows them all):', report.assumptions),
  ].join('\n');
}

export function comparisonText(first: Report, second: Report): string {
  const both = [first, second];
  const row = (title: string, valueOf: (report: Report) => number | undefined, text = timeText): string[] => {
    const [a, b] = both.map(valueOf);
    return [title, ...[a, b].map((value) => (value === undefined ? '-' : text(value))), changeText(a, b)];
  };
  const money = (amount: number): string => moneyText(amount, first.currency);
  const resources = [...new Set(both.flatMap((report) => report.resources.map(({ name }) => name)))];
  const resourceRows = resources.flatMap((name) => {
    const of = (report: Report): Report['resources'][number] | undefined =>
      report.resources.find((each) => each.name === name);
    return [
      [`${name}: staff`, ...both.map((report) => String(of(report)?.staff ?? '-')), ''],
      [`${name}: utilisation`, ...both.map((report) => utilisationText(of(report)?.utilisation)), ''],
      row(`${name}: mean wait`, (report) => of(report)?.meanWait),
    ];
  });
  const nodeRows = first.nodes.flatMap(({ name }, index) =>
    both.some(({ nodes }) => (nodes[index]?.totalTime ?? 0) > 0)
      ? [
          row(
            `${name}: mean time`,
            ({ nodes }) => (nodes[index]?.meanWait ?? 0) + (nodes[index]?.meanDuration ?? 0),
          ),
        ]
      : [],
  );
  const blank = ['', '', '', ''];
  const each = (linesOf: (report: Report) => string[]): string[] =>
    both.flatMap((report) => linesOf(report).map((line) => `${report.name}: ${line}`));
  return [
    ...each((report) => [outcomesText(report)]),
    ...headed(
      [first.process, first.name, second.name, 'change'],
      [
        row('Mean cycle time', ({ cycleTime }) => cycleTime?.mean),
        row('90% end within', ({ cycleTime }) => cycleTime?.p90),
        row('Mean waiting time', ({ waitingTime }) => waitingTime?.mean),
        row('Cost of an instance', ({ cost }) => cost.perInstance, money),
        row('With idle staff', ({ cost, instances }) => (cost.total + cost.idle) / instances.started, money),
        ...[resourceRows, nodeRows].flatMap((rows) => (rows.length > 0 ? [blank, ...rows] : [])),
      ],
    ),
    ...[verdictOn(first, second) ?? []].flat().map((verdict) => `\n${verdict}`),
    ...notes(
      'Bottlenecks:',
      each(({ bottleneck }) => (bottleneck ? [bottleneck.summary] : [])),
    ),
    ...notes(
      'Warnings:',
      each(({ warnings }) => warnings),
    ),
    ...notes(
      'Assumed, since no parameter says:',
      both.flatMap(({ assumptions }) => assumptions),
    ),
  ].join('\n');
}
