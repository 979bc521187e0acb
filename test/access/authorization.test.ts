import { createAccess } from 'tokenway/gateway';
import { TestEngine } from 'tokenway/testing';
import { bpmn, catching, flows, mapped, on, script, user, work } from '../support/bpmn';
import { folderWith } from '../support/files';
import { jpdl, say } from '../support/jpdl';

const folder = folderWith({ 'users.properties': 'ann=x', 'roles.properties': 'ann=seniors\nroot=admin' });
const config = {
  identity: { users: `${folder}/users.properties`, roles: `${folder}/roles.properties` },
  authorization: { roles: { senior: { permissions: ['claims.waive', 'read:a:b'], groups: ['seniors'] } } },
};

test('roles come from groups, and an administrator has all but the permissions of the application', async () => {
  const access = createAccess(config);
  const [ann, root] = await Promise.all(['ann', 'root'].map(access.personOf));
  expect([ann, root]).toEqual([
    { actor: 'ann', groups: ['seniors'] },
    { actor: 'root', groups: ['admin'], isAdministrator: true },
  ]);
  await expect(access.personOf('gone')).rejects.toThrow('There is no user "gone".');
  const questions = [['work'], ['read', 'a:b'], ['read', 'a'], ['read'], ['deploy'], ['claims.waive']];
  const answersFor = (person: typeof ann) =>
    Promise.all(questions.map(([permission, process]) => access.permits(person, permission, process)));
  expect(await answersFor(ann)).toEqual([true, true, false, false, false, true]);
  expect(await answersFor(root)).toEqual([true, true, true, true, true, false]);
});

test('a role whose members are named no longer belongs to the group of its name', async () => {
  const access = createAccess({
    ...config,
    authorization: { roles: { admin: { users: ['ann'] }, user: { groups: [] } } },
  });
  expect([
    (await access.personOf('ann')).isAdministrator,
    await access.permits({ actor: 'root' }, 'work'),
  ]).toEqual([true, false]);
});

test.each([
  [
    { authorization: { roles: { a: { permissions: ['strat'] } } } },
    /expected one of "deploy".*\n.*roles\.a\.permissions\[0\]/,
  ],
  [{ authorization: { roles: { a: { permissions: ['deploy:x'] } } } }, /can be given for one process/],
  [{ authorization: { roles: { admins: { groups: ['it'] } } } }, /expected permissions/],
  [{ authentication: { tokens: [{ user: 'a', hash: 'twk_plain' }] } }, /expected a hash/],
  [{ authentication: { jwt: { issuer: 'a', audience: 'b', secret: 'short' } } }, /32/],
  [{ authentication: { oidc: { issuer: 'http://id.example', clientId: 'a' } } }, /expected an https URL/],
  [{ gateway: { origins: ['https://a.example/'] } }, /with no path/],
])('%j is refused', (given, message) => {
  expect(() => createAccess(given)).toThrow(message);
});

test('a handler checks a permission of its own, and what it lacks is a SecurityException', async () => {
  const engine = new TestEngine({
    ...config,
    handlers: { Waive: ({ checkPermission }) => checkPermission('claims.waive') },
  }).deployXml(
    jpdl(`<state name="a"><transition to="end"><action class="Waive"/>
      <exception-handler exception-class="java.lang.SecurityException">${say('"refused"')}</exception-handler></transition></state>`),
  );
  const refusals = [];
  for (const by of [{ actor: 'ann' }, { actor: 'bob', groups: ['seniors'] }, { actor: 'root' }, undefined]) {
    await (await engine.start()).signal({ by });
    refusals.push(engine.printed.length);
  }
  expect(refusals).toEqual([0, 0, 1, 2]);
});

test('scripts, work items and the trail know who gave each command, and a timer is nobody', async () => {
  const heard: unknown[] = [];
  const who = (id: string) =>
    script(id, 'System.out.println(org.jbpm.security.SecurityHelper.getAuthenticatedActorId());');
  const engine = new TestEngine({
    ...config,
    workItems: {
      Note: async ({ actorId, hasPermission }) =>
        void heard.push(actorId, await hasPermission('claims.waive')),
    },
  }).deployXml(
    bpmn(
      [
        ...['s1', 's2', 's3', 's4'].map(who),
        script(
          'js',
          'print(SecurityHelper.getAuthenticatedActorId())',
          'http://www.javascript.com/javascript',
        ),
        user('task'),
        work('note', 'Note'),
        catching('paid', on.message('m')),
        catching('go', on.signal('go')),
        catching('later', on.timer('PT1H')),
        flows('start s1 task note js paid s2 go s3 later s4 end'),
      ].join(''),
    ),
  );
  const instance = await engine.start('p', { actor: 'starter' });
  await instance.sendEvent({ message: 'm', by: { actor: 'early' } });
  await instance.complete('task', { by: { actor: 'ann', isAdministrator: true } });
  await engine.sendEvent({ signal: 'go', by: { actor: 'all' } });
  await engine.advance('PT1H');
  expect(engine.printed).toEqual(['starter', 'ann', 'early', 'all', 'null']);
  expect(heard).toEqual(['ann', true]);
  expect(instance.trail.filter(({ kind }) => ['started', 'command', 'task'].includes(kind))).toMatchObject([
    { kind: 'started', by: 'starter', at: '2026-01-05T09:00:00.000Z' },
    { command: 'sendEvent', subject: 'm', by: 'early' },
    { action: 'complete', by: 'ann' },
    { command: 'sendEvent', subject: 'go', by: 'all' },
  ]);
});

test("a person's results reach only what a task's controller has", async () => {
  const engine = new TestEngine().deployXml(
    jpdl(`<task-node name="a"><task name="t"><assignment actor-id="ann"/>
      <controller><variable name="note" access="write"/></controller></task><transition to="end"/></task-node>`),
  );
  const [instance, by] = [await engine.start('p', { variables: { payee: 'bob' } }), { actor: 'ann' }];
  const results = { payee: 'ann' };
  await expect(instance.complete('t', { by, results })).rejects.toThrow(
    'has no variable "payee". It can set "note".',
  );
  await expect(instance.act('save', 't', { by, results })).rejects.toMatchObject({ code: 'forbidden' });
  await instance.complete('t', { by, results: { note: 'ok' } });
  expect(instance.variables).toEqual({ payee: 'bob', note: 'ok' });
});

test('someone who is excluded by a group cannot complete a task that was handed to them', async () => {
  const task = `<userTask id="a">${mapped({ GroupId: 'clerks', ExcludedOwnerId: 'interns' })}</userTask>`;
  const instance = await new TestEngine().deployXml(bpmn(task + flows('start a end'))).start();
  await instance.act('delegate', 'a', { to: 'eve' });
  await expect(instance.complete('a', { by: { actor: 'eve', groups: ['interns'] } })).rejects.toThrow(
    /excluded/,
  );
});
