// The application whose workflows are recorded. Earlier recordings are resumed with it, so only add to it.
const fs = require('node:fs');
const path = require('node:path');

const FAR = '0 0 2 1 1 ? 2099';
const CENTURY = 'P36500D';

const bpmn = (id, body) => ({
  name: `${id}.bpmn`,
  content: `<definitions xmlns="http://www.omg.org/spec/BPMN/20100524/MODEL" xmlns:drools="http://www.jboss.org/drools">
    <message id="paid"/><process id="${id}">${body}</process></definitions>`,
});
const flows = (...ids) =>
  ids
    .slice(1)
    .map(
      (to, index) => `<sequenceFlow id="${ids[index]}-${to}" sourceRef="${ids[index]}" targetRef="${to}"/>`,
    )
    .join('');
const timer = (kind, text) =>
  `<timerEventDefinition><time${kind}>${text}</time${kind}></timerEventDefinition>`;

const FILES = [
  {
    name: 'claim.jpdl.xml',
    content: `<process-definition name="claim">
      <start-state name="start"><transition to="fork"><action class="Count"/></transition></start-state>
      <fork name="fork"><transition name="a" to="review"/><transition name="b" to="call"/><transition name="c" to="share"/></fork>
      <task-node name="review">
        <task name="review"><assignment pooled-actors="clerks"/></task>
        <timer name="late" duedate="90 years" transition="done"/><transition name="done" to="join"/>
      </task-node>
      <process-state name="call"><sub-process name="waiting"/><variable name="answer"/><transition to="join"/></process-state>
      <node name="share"><transition to="join"><script>executionContext.setVariable("share", amount / (10 / parts));</script></transition></node>
      <join name="join"><transition to="end"/></join><end-state name="end"/>
    </process-definition>`,
  },
  {
    name: 'waiting.jpdl.xml',
    content: `<process-definition name="waiting"><start-state><transition to="wait"/></start-state>
      <state name="wait"><transition to="end"/></state><end-state name="end"/></process-definition>`,
  },
  bpmn(
    'order',
    `<startEvent id="start"/><task id="reserve" drools:taskName="Reserve"/><businessRuleTask id="price" drools:ruleFlowGroup="price"/>
     <subProcess id="sub"><startEvent id="in"/><userTask id="pack"/>
       <intermediateCatchEvent id="go"><signalEventDefinition signalRef="go"/></intermediateCatchEvent>
       <intermediateCatchEvent id="pay"><messageEventDefinition messageRef="paid"/></intermediateCatchEvent>${flows('in', 'go', 'pack', 'pay')}
     </subProcess>
     <boundaryEvent id="late" attachedToRef="sub">${timer('Duration', CENTURY)}</boundaryEvent><endEvent id="end"/>
     ${flows('start', 'reserve', 'price', 'sub', 'end')}${flows('late', 'end')}`,
  ),
  bpmn(
    'timed',
    `<startEvent id="start">${timer('Duration', '1s')}</startEvent><endEvent id="end"/>${flows('start', 'end')}`,
  ),
  {
    name: 'shop.drl',
    content: `package shop
      declare Item n: int isPriced: boolean end
      rule "price" ruleflow-group "price" when $i: Item(isPriced == false) then modify($i) { setIsPriced(true) } end
      rule "count" when Item(n > 1) then end`,
  },
];

/** `folder` is an empty one, for the batch job. */
exports.configIn = (folder) => {
  fs.writeFileSync(path.join(folder, 'submit.sh'), 'TOSCA_JOB_ID=1');
  fs.writeFileSync(path.join(folder, 'run.sh'), 'TOSCA_JOB_STATUS=RUNNING');
  fs.writeFileSync(path.join(folder, 'cancel.sh'), 'true');
  return {
    handlers: { Count: (context) => context.setVariable('counted', true) },
    workItems: { Reserve: { short: true, execute: () => ({}) } },
    commands: { Echo: ({ data }) => data },
    batch: { locations: { here: { backend: 'script', workingDirectory: folder, stateDirectory: folder } } },
  };
};

/** Leaves a workflow of every type, the long-lived ones in mid-life. */
exports.populate = async (client, temporal) => {
  await client.deploy(...FILES);
  await client.start('claim', {
    id: 'claim',
    variables: { amount: { $double: 5 }, parts: 0, due: new Date(0) },
  });
  await client.idle('claim');
  await client.as({ actor: 'ann', groups: ['clerks'] }).claimTask('claim:1');
  await client.start('order', { id: 'order', facts: [{ $type: 'Item', n: 2, isPriced: false }] });
  await client.idle('order');
  await client.sendEvent({ signal: 'go' });
  await client.sendEvent({ message: 'paid', correlationKey: 'order', keepSeconds: 2_000_000_000 });
  await client.start('waiting', { id: 'suspended' });
  await client.migrate('suspended');
  await client.bulk.run({ action: 'suspend', filter: { instances: ['suspended'] } });
  await client.start('waiting', { id: 'ended' });
  await client.signal('ended');

  const session = await client.rules.openSession('shop', { id: 'session', facts: [{ $type: 'Item', n: 3 }] });
  await session.fire();
  await client.rules.execute('shop', []);
  await client.executor.create('Echo', { id: 'done', data: { n: 1 } });
  await client.executor.create('Echo', { id: 'later', data: { n: 2 }, due: '2099-01-01T00:00:00Z' });
  await client.batch.submit(
    { backend: 'script', submit: 'submit.sh', run: 'run.sh', cancel: 'cancel.sh' },
    { id: 'batch' },
  );

  await client.scheduledWorkflows.create({ wfName: 'waiting', status: 'RUN', cronExpression: FAR });
  await client.metrics.publish('load', 1);
  await client.windows.put('nightly', { workflow_name: 'waiting', cron_expression: FAR });
  await client.windows.put('foreign', {
    workflow_name: 'elsewhere',
    task_queue: 'elsewhere',
    cron_expression: FAR,
  });
  await client.windows.trigger('foreign');
  for await (const { scheduleId } of temporal.schedule.list())
    if (!/start|foreign/.test(scheduleId)) await temporal.schedule.getHandle(scheduleId).trigger();
};
