/** Activity-based costing: each instance keeps a ledger of what its nodes have cost. */
import type { Module, ModuleElement, ModuleSource } from 'tokenway/worker';

const RATES = 'rates.json';
const HOUR = 3_600_000;

interface Charge {
  node: string;
  account: string;
  /** For each visit. */
  amount: number;
  /** For each hour that a token is in the node. */
  hourly: number;
}

export interface Prices {
  budget: number | null;
  charges: Charge[];
}

export interface Ledger {
  total: number;
  accounts: Record<string, number>;
  /** By token, since when it has been in a node that charges by the hour. */
  running: Record<string, Date>;
}

const cents = (amount: number): number => Math.round(amount * 100) / 100;

function book(ledger: Ledger, account: string, amount: number): void {
  if (amount === 0) return;
  const balance = Object.hasOwn(ledger.accounts, account) ? (ledger.accounts[account] ?? 0) : 0;
  ledger.accounts = { ...ledger.accounts, [account]: cents(balance + cents(amount)) };
  ledger.total = cents(ledger.total + cents(amount));
}

function amountOf(element: ModuleElement, source: ModuleSource): number {
  const { amount = '' } = element.attributes;
  if (/^\d{1,12}(\.\d\d?)?$/.test(amount)) return Number(amount);
  source.error(`"${amount}" is no amount.`, element, 'Write one such as amount="12.50".');
  return 0;
}

function rateOf(element: ModuleElement, name: string, source: ModuleSource): number {
  const rates = JSON.parse(source.text(RATES) ?? '{}') as Record<string, unknown>;
  const rate = rates[name];
  if (typeof rate === 'number' && rate >= 0) return rate;
  source.error(
    `There is no rate "${name}".`,
    element,
    `Put { "${name}": 80 } in a ${RATES} beside the process.`,
  );
  return 0;
}

function read(source: ModuleSource): Prices | undefined {
  const prices: Prices = { budget: null, charges: [] };
  for (const element of source.elements) {
    const { name, node, attributes } = element;
    const { rate, amount, account = rate ?? 'general' } = attributes;
    if (name === 'budget' && node === null) prices.budget = amountOf(element, source);
    else if (name === 'charge' && node !== null)
      prices.charges.push({
        node,
        account,
        amount: rate !== undefined && amount === undefined ? 0 : amountOf(element, source),
        hourly: rate === undefined ? 0 : rateOf(element, rate, source),
      });
    else
      source.error(
        `<${name}> cannot stand here.`,
        element,
        'A process has a <budget>, and a node a <charge>.',
      );
  }
  for (const check of prices.budget === null ? source.ownNodes : [])
    source.error('There is no budget to check.', check, 'Give the process a <budget amount="500"/>.');
  return source.elements.length > 0 ? prices : undefined;
}

function chargesOf({ charges }: Prices, node: string): Charge[] {
  return charges.filter((charge) => charge.node === node);
}

export const costing: Module<Prices, Ledger> = {
  name: 'costing',
  files: [RATES],
  read,
  watches: (node, prices) => chargesOf(prices, node).length > 0,
  initialState: () => ({ total: 0, accounts: {}, running: {} }),

  on: {
    nodeEntered({ data, state, node, token, now }) {
      for (const { account, amount, hourly } of chargesOf(data, node.id)) {
        book(state, account, amount);
        if (hourly > 0) state.running[token] = now;
      }
    },

    nodeLeft({ data, state, node, token, now }) {
      const { [token]: since = now, ...others } = state.running;
      for (const { account, hourly } of chargesOf(data, node.id))
        book(state, account, (hourly * (now.getTime() - since.getTime())) / HOUR);
      state.running = others;
    },
  },

  nodes: {
    check({ data, state, element, setVariable }) {
      const { variable } = element.attributes;
      if (variable !== undefined) setVariable(variable, state.total);
      return state.total > (data.budget ?? Infinity) ? 'over' : 'within';
    },
  },
};
