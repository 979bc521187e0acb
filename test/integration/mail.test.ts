import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { simpleParser } from 'mailparser';
import { SMTPServer } from 'smtp-server';
import type { Config } from 'tokenway/worker';
import { bpmn, flows, item, mapped } from '../support/bpmn';
import { eventually } from '../support/eventually';
import { folderWith } from '../support/files';
import { install, type Installation } from '../support/installation';
import { jpdl } from '../support/jpdl';

let site: Installation;
let smtp: SMTPServer;
let port: number;
let certificate: string;
let received: {
  recipients: string[];
  user?: string;
  secure: boolean;
  mail: Awaited<ReturnType<typeof simpleParser>>;
}[];
/** The replies with which the server refuses the next messages. */
let refusals: number[];

beforeAll(async () => {
  const folder = folderWith();
  const subject = ['-subj', '/CN=localhost', '-addext', 'subjectAltName=IP:127.0.0.1'];
  execFileSync(
    'openssl',
    ['req', '-x509', '-newkey', 'rsa:2048', '-nodes', '-keyout', 'key.pem', '-out', 'cert.pem', ...subject],
    { cwd: folder, stdio: 'ignore' },
  );
  certificate = readFileSync(path.join(folder, 'cert.pem'), 'utf8');
  smtp = new SMTPServer({
    key: readFileSync(path.join(folder, 'key.pem')),
    cert: certificate,
    authOptional: true,
    disableReverseLookup: true,
    onAuth: ({ username, password }, _, done) =>
      password === 'p@ss' ? done(null, { user: username }) : done(new Error('Wrong password')),
    async onData(stream, { envelope, user, secure }, done) {
      const mail = await simpleParser(stream);
      const responseCode = refusals.shift();
      if (responseCode) return done(Object.assign(new Error('Not now'), { responseCode }));
      received.push({ recipients: envelope.rcptTo.map(({ address }) => address), user, secure, mail });
      done();
    },
  });
  smtp.on('error', () => undefined);
  await new Promise((resolve) => smtp.listen(0, '127.0.0.1', resolve));
  port = smtp.server.address().port;
  site = await install();
});
afterAll(async () => {
  await site.stop();
  await new Promise((resolve) => smtp.close(resolve));
});
beforeEach(() => {
  received = [];
  refusals = [];
  delete process.env.TOKENWAY_SMTP_URL;
});

const plain = (): Config => ({
  mail: { domain: 'example.com', smtp: { host: '127.0.0.1', port, ignoreTLS: true } },
});
const sending = (mail: string) => `<node name="a"><transition to="end">${mail}</transition></node>`;
const HELLO = sending('<mail actors="ann" subject="Hello" text="Hi"/>');

async function run(config: Config, body: string, variables = {}) {
  site.worker.reconfigure(config);
  await site.deploy(jpdl(body));
  return site.client.idle((await site.client.start('p', { variables })).id);
}

test('a mail action and a mail node reach their recipients, and blind copies stay blind', async () => {
  const resolveAddress = async (actor: string) =>
    ({ ann: 'ann@example.com', sales: ['s1@example.com', 's2@example.com'] })[actor];
  await run(
    {
      mail: { ...plain().mail, from: 'Shop <shop@example.com>', bcc: 'archive@example.com', resolveAddress },
    },
    `<mail-node name="a" actors="#{buyer};gone" cc="boss@example.com" bccActors="sales" bcc="log@example.com">
       <subject>Grüße, #{buyer}</subject><text>#{n} x
         lamp</text>
       <transition to="end"><mail to="x@example.com:y@example.com" subject="#{sly}" text=""/></transition>
     </mail-node>`,
    { buyer: 'ann', n: 3, sly: 'Hi\r\nBcc: thief@example.com' },
  );
  const [first, second] = received;
  expect(first!.recipients.sort()).toEqual(
    ['ann', 'archive', 'boss', 'log', 's1', 's2'].map((name) => `${name}@example.com`),
  );
  expect(first!.mail).toMatchObject({
    subject: 'Grüße, ann',
    text: '3 x lamp\n',
    from: { value: [{ name: 'Shop' }] },
    to: { text: 'ann@example.com' },
  });
  expect([first!.mail.bcc, second!.mail.bcc]).toEqual([undefined, undefined]);
  expect(second!.recipients).toEqual(['x@example.com', 'y@example.com', 'archive@example.com']);
});

test("jbpm.cfg.xml gives the server, the login, STARTTLS, the sender, the blind copy and the templates of a task's mail", async () => {
  const folder = folderWith({
    'jbpm.cfg.xml': `<jbpm-configuration>
      <string name="jbpm.mail.smtp.host" value="127.0.0.1"/><int name="jbpm.mail.smtp.port" value="${port}"/>
      <boolean name="jbpm.mail.smtp.starttls" value="true"/>
      <string name="jbpm.mail.user" value="robot"/><string name="jbpm.mail.password" value="p@ss"/>
      <string name="jbpm.mail.from.address" value="flow@example.com"/><string name="jbpm.mail.bcc.address" value="all@example.com"/>
      <string name="resource.mail.templates" value="mail/templates.xml"/><string name="company" value="Acme"/>
    </jbpm-configuration>`,
    'mail/templates.xml': `<mail-templates><variable name="inbox" value="http://intranet/task?id="/>
      <mail-template name="task-assign"><actors>#{taskInstance.actorId}</actors><subject>#{company}: #{taskInstance.name}</subject>
        <text><![CDATA[Hello,\nsee #{inbox}#{taskInstance.id}]]></text></mail-template>
    </mail-templates>`,
  });
  const { id } = await run(
    {
      jbpmConfig: path.join(folder, 'jbpm.cfg.xml'),
      mail: { addresses: { ann: 'a@example.com' }, smtp: { tls: { ca: certificate } } },
    },
    '<task-node name="a"><task name="sign" notify="yes"><assignment actor-id="ann"/><reminder duedate="1 second"/></task></task-node>',
  );
  await eventually(() => expect(received).toHaveLength(2));
  const delivery = { recipients: ['a@example.com', 'all@example.com'], user: 'robot', secure: true };
  expect(received).toMatchObject([
    {
      ...delivery,
      mail: {
        subject: 'Acme: sign',
        text: `Hello,\nsee http://intranet/task?id=${id}:1\n`,
        from: { text: 'flow@example.com' },
      },
    },
    { ...delivery, mail: { subject: 'Task reminder: sign' } },
  ]);
  expect(
    JSON.stringify((await site.temporal.workflow.getHandle(id).fetchHistory()).events, (_, value) =>
      value?.type === 'Buffer' ? Buffer.from(value.data).toString() : value,
    ),
  ).not.toContain('p@ss');
});

test('a JavaMail properties file can name the server', async () => {
  const folder = folderWith({
    'jbpm.cfg.xml':
      '<jbpm-configuration><string name="resource.mail.properties" value="mail.properties"/></jbpm-configuration>',
    'mail.properties': `mail.smtp.host=127.0.0.1\nmail.smtp.port=${port}`,
  });
  await run({ jbpmConfig: path.join(folder, 'jbpm.cfg.xml'), mail: { domain: 'example.com' } }, HELLO);
  expect(received).toMatchObject([{ secure: false, mail: { from: { text: 'jbpm@noreply' } } }]);
});

test('TOKENWAY_SMTP_URL names the server, and a wrong password is an incident that a retry gets past', async () => {
  const config = { mail: { domain: 'example.com', smtp: { tls: { ca: certificate } } } };
  process.env.TOKENWAY_SMTP_URL = `smtp://robot:wrong@127.0.0.1:${port}?requireTLS=true`;
  const { id, incidents } = await run(config, HELLO);
  expect(incidents).toMatchObject([
    { code: 'mail-failed', message: expect.stringContaining('Wrong password') },
  ]);
  process.env.TOKENWAY_SMTP_URL = `smtp://robot:p%40ss@127.0.0.1:${port}?requireTLS=true`;
  site.worker.reconfigure(config);
  await site.client.retry(id);
  await site.client.result(id);
  expect(received).toMatchObject([{ user: 'robot', secure: true }]);
});

test('a server that asks for patience is tried again', async () => {
  refusals = [451];
  expect((await run(plain(), HELLO)).state).toBe('completed');
  expect([refusals, received.length]).toEqual([[], 1]);
});

test('an exception handler can take a mail that is refused for good', async () => {
  refusals = [550];
  const handler =
    '<exception-handler><script>executionContext.setVariable("why", executionContext.exception.message);</script></exception-handler>';
  expect(await run(plain(), handler + HELLO)).toMatchObject({
    state: 'completed',
    variables: { why: expect.stringContaining('550') },
  });
});

test('a sender of your own replaces SMTP', async () => {
  const send = jest.fn();
  await run({ mail: { ...plain().mail, send } }, HELLO);
  expect([send.mock.calls, received]).toMatchObject([
    [[{ to: ['ann@example.com'], subject: 'Hello', text: 'Hi' }]],
    [],
  ]);
});

test.each([
  ['no server', { mail: { domain: 'example.com' } }, HELLO, /No mail server is configured/],
  ['no address', { mail: { send: () => undefined } }, HELLO, /"ann" has no address/],
  ['no such template', {}, sending('<mail template="missing"/>'), /no mail template "missing"/],
])('with %s, the mail is not dropped but an incident', async (_, config, body, message) => {
  expect((await run(config, body)).incidents).toMatchObject([
    { code: 'mail-failed', message: expect.stringMatching(message) },
  ]);
});

test('an Email work item sends HTML with a text part, and is tried again', async () => {
  refusals.push(451);
  site.worker.reconfigure(plain());
  const parameters = {
    From: 'shop@example.com',
    To: 'ann',
    'Reply-To': 'help@example.com',
    Subject: 'For #{who}',
    Body: '<h1>Hi #{who}</h1>',
  };
  await site.deploy(bpmn(item('Email', parameters) + flows('start a end'), 'letter'));
  const { id } = await site.client.start('letter', { variables: { who: '<Ann>' } });
  expect((await site.client.idle(id)).state).toBe('completed');
  expect(received).toMatchObject([
    {
      recipients: ['ann@example.com'],
      mail: {
        subject: 'For <Ann>',
        html: '<h1>Hi &lt;Ann&gt;</h1>',
        text: 'Hi <Ann>',
        from: { text: 'shop@example.com' },
        replyTo: { text: 'help@example.com' },
      },
    },
  ]);
});

test("a deadline's mail goes to the members of a group, and one that fails does not keep the task from ending", async () => {
  const people =
    'users: [{ id: ann, email: ann@example.org }]\ngroups: [{ id: leads }]\nmemberships: [{ user: ann, group: leads }]';
  site.worker.reconfigure({
    ...plain(),
    identity: { file: path.join(folderWith({ 'people.yaml': people }), 'people.yaml') },
  });
  const deadline = mapped({
    NotCompletedNotify: '[togroups:leads|subject:Late: ${taskId}|body:<b>Hurry</b>]@[200ms,2s]',
  });
  await site.deploy(bpmn(`<userTask id="a">${deadline}</userTask>${flows('start a end')}`, 'chased'));
  refusals.push(550);
  const { id, tasks } = await site.client.start('chased');
  await eventually(() =>
    expect(received).toMatchObject([
      { recipients: ['ann@example.org'], mail: { subject: `Late: ${id}:1`, html: '<b>Hurry</b>' } },
    ]),
  );
  expect((await site.client.idle(id)).incidents).toMatchObject([{ code: 'mail-failed', node: 'a' }]);
  expect(await site.client.completeTask(tasks[0].id)).toMatchObject({ state: 'completed', incidents: [] });
});
