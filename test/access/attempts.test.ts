import { Attempts } from '../../src/gateway/authentication/attempts';

function limited() {
  const clock = { now: 1 };
  const attempts = new Attempts<string>(2, () => clock.now);
  const attempt = (address: string, user: string, password: string) =>
    attempts
      .attempt(address, user, password, async () => {
        if (password === 'outage') throw new Error('down');
        return password === 'right' ? 'in' : null;
      })
      .then(
        (result) => result ?? 'wrong',
        (error) => error.status ?? error.message,
      );
  return { clock, attempt };
}

test('other spellings of a name count too, until a quarter of an hour after the first failure', async () => {
  const { clock, attempt } = limited();
  await attempt('a', 'ann', 'right');
  clock.now += 10 * 60_000;
  expect([
    await attempt('a', 'ann', '1'),
    await attempt('a', ' ANN', '2'),
    await attempt('a', 'ann', 'right'),
  ]).toEqual(['wrong', 'wrong', 429]);
  expect(await attempt('b', 'ann', 'right')).toBe('in');
  clock.now += 14 * 60_000;
  expect(await attempt('a', 'ann', 'right')).toBe(429);
  clock.now += 60_000;
  expect(await attempt('a', 'ann', 'right')).toBe('in');
});

test('one address cannot try many users, nor many addresses one user', async () => {
  const { attempt } = limited();
  for (let each = 0; each < 20; each++)
    await Promise.all([attempt('a', `user ${each}`, 'x'), attempt(`address ${each}`, 'ann', 'x')]);
  expect([
    await attempt('a', 'bob', 'right'),
    await attempt('b', 'ann', 'right'),
    await attempt('b', 'bob', 'right'),
  ]).toEqual([429, 429, 'in']);
});

test('an outage of the directory is no failure', async () => {
  const { attempt } = limited();
  for (let each = 0; each < 5; each++) expect(await attempt('a', 'ann', 'outage')).toBe('down');
  expect(await attempt('a', 'ann', 'right')).toBe('in');
});
