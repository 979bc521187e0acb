import fc from 'fast-check';
import { TASK_ORDERS } from '../../src/client/inbox/filter';
import { Selection } from '../../src/client/inbox/selection';
import { fromListed, toListed } from '../../workflows/listed-tasks';

const time = fc.integer({ min: 0, max: 5 }).map((day) => new Date(day * 86_400_000).toISOString());
const name = fc.constantFrom('ann', 'Ann', 'sales', '经理');
const task = fc.record({
  instance: fc.constantFrom('a', 'b:1', 'c'),
  node: fc.option(name),
  name: fc.option(name),
  title: fc.option(name),
  actor: fc.option(name, { freq: 2 }),
  pool: fc.array(name, { maxLength: 2 }),
  state: fc.constantFrom('ready' as const, 'reserved' as const),
  priority: fc.integer({ min: -1, max: 2 }),
  due: fc.option(time),
  createdAt: time,
  transitions: fc.array(name, { maxLength: 1 }),
});
const tasks = fc
  .array(task, { maxLength: 30 })
  .map((all) => all.map((each, index) => ({ ...each, id: `${each.instance}:${index + 1}`, process: 'p' })));

test('a task comes back from a memo as it went in', () => {
  fc.assert(
    fc.property(tasks, (all) => {
      for (const each of all)
        expect(fromListed(each.instance, 'p', JSON.parse(JSON.stringify(toListed(each))))).toEqual(each);
    }),
  );
});

test('pages have each task once and in order, though those on earlier pages are completed meanwhile', () => {
  fc.assert(
    fc.property(
      tasks,
      fc.constantFrom(...TASK_ORDERS),
      fc.integer({ min: 1, max: 7 }),
      (all, sort, limit) => {
        const whole = new Selection({ sort }).pageOf(all.toReversed(), 0).items.map(({ id }) => id);
        const paged: string[] = [];
        for (let cursor: string | null | undefined; cursor !== null;) {
          const page = new Selection({ sort, limit, cursor }).pageOf(
            all.filter(({ id }) => id !== paged.at(-1)),
            0,
          );
          paged.push(...page.items.map(({ id }) => id));
          cursor = page.next;
        }
        expect([paged, paged.length]).toEqual([whole, all.length]);
      },
    ),
  );
});

test("a person's tasks are those that they own and those that they could take, and no others", () => {
  fc.assert(
    fc.property(tasks, name, name, (all, actor, group) => {
      const { counts, items } = new Selection({ actor, groups: [group] }).pageOf(all, 0);
      const expected = all.filter((each) =>
        each.actor ? each.actor === actor : each.pool.includes(actor) || each.pool.includes(group),
      );
      expect(items.map(({ id }) => id).sort()).toEqual(expected.map(({ id }) => id).sort());
      expect(counts.mine + counts.groups).toBe(expected.length);
    }),
  );
});

test.each([
  [{ sort: 'size' }, /"sort" must be one of/],
  [{ state: ['open'] }, /"state" must be one of/],
  [{ dueBefore: 'soon' }, /"dueBefore" must be a time/],
  [{ groups: 'sales' }, /"groups" must be a list/],
  [{ group: 'sales' }, /no option "group"/],
  [{ scope: 'mine' }, /needs an actor/],
  [{ cursor: 'x' }, /an earlier page/],
  [{ cursor: Buffer.from('["newest",{},1,1]').toString('base64url') }, /an earlier page/],
])('%j is refused', (filter, message) => {
  expect(() => new Selection(filter as never)).toThrow(message);
});
