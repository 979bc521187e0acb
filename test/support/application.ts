/** A small application as Maven lays one out, with a jPDL part and a BPMN part. */
import { strToU8, zipSync } from 'fflate';
import * as b from './bpmn';
import { jpdl } from './jpdl';

export const SECRET = 'hunter2';
export const RESOURCES = 'app/src/main/resources';
export const JAVA = 'app/src/main/java/com/acme';

export const zip = (files: Record<string, string | Uint8Array>) =>
  zipSync(
    Object.fromEntries(
      Object.entries(files).map(([name, content]) => [
        name,
        typeof content === 'string' ? strToU8(content) : content,
      ]),
    ),
  );

export const waiting = (name: string) => jpdl('<state name="a"><transition to="end"/></state>', name);

export const CLAIM = jpdl(
  `<exception-handler/>
  <swimlane name="clerk"><assignment class="com.acme.Rota"/></swimlane>
  <decision name="a"><handler class="com.acme.Limit"><most>500</most><strict>true</strict></handler>
    <transition name="high" to="review"/><transition name="low" to="pay"/></decision>
  <task-node name="review"><task swimlane="clerk" duedate="2 business days"/><transition name="accept" to="pay"/></task-node>
  <node name="pay"><action class="com.acme.Pay"><accounts><a>1</a><a>2</a></accounts></action><transition to="tell"/></node>
  <mail-node name="tell" template="paid" actors="#{claimant}"><transition to="file"/></mail-node>
  <process-state name="file"><sub-process name="archive"/><transition to="end">
    <script>System.out.println("filed");</script><action expression="#{ledger.note(office, apiToken)}"/></transition></process-state>`,
  'claim',
);

const ORDER = b.bpmn(
  `${b.property('total', 'Integer')}${b.property('parcel')}
  <businessRuleTask id="price" drools:ruleFlowGroup="pricing"/>
  ${b.work('ship', 'Ship', b.mapped({ Weight: '$total', Carrier: 'post' }, { Parcel: 'parcel' }))}
  ${b.work('crm', 'Crm')}${b.work('log', 'Log')}
  ${b.work('greet', 'Service Task', b.mapped({ Interface: 'com.acme.Greeter', Operation: 'greet', Parameter: '$parcel' }))}
  ${b.work('job', 'async', b.constant('CommandClass', 'com.acme.Sweep'))}
  ${b.boundary('failed', 'ship', b.on.error())}${b.flows('start price ship crm log greet job end', 'failed end')}`,
  'order',
);

export const APPLICATION = {
  'app/pom.xml': '<project/>',
  [`${RESOURCES}/claim/processdefinition.xml`]: CLAIM,
  [`${RESOURCES}/claim/gpd.xml`]: '<root-container/>',
  [`${RESOURCES}/archive.process`]: waiting('archive'),
  [`${RESOURCES}/order/order.bpmn2`]: ORDER,
  [`${RESOURCES}/order/pricing.drl`]: `package com.acme
    rule "fee" ruleflow-group "pricing" when then insert( new Fee( Fee.FLAT, "post" ) ); end`,
  [`${RESOURCES}/beans.xml`]: '<beans><definitions/></beans>',
  [`${RESOURCES}/jbpm.cfg.xml`]: `<jbpm-configuration>
    <string name="resource.business.calendar" value="office/hours.properties"/>
    <string name="jbpm.mail.smtp.host" value="mail.invalid"/><int name="jbpm.mail.smtp.port" value="587"/>
    <string name="jbpm.mail.user" value="robot"/><string name="jbpm.mail.password" value="${SECRET}"/>
    <string name="jbpm.mail.from.address" value="claims@acme.invalid"/>
    <string name="office" value="Graz"/><string name="apiToken" value="${SECRET}"/><string name="unused" value="${SECRET}"/>
    <bean name="jbpm.variable.resolver" class="com.acme.Resolver"/>
  </jbpm-configuration>`,
  [`${RESOURCES}/office/hours.properties`]: 'weekday.monday=8:00-12:00',
  [`${RESOURCES}/jbpm.mail.templates.xml`]:
    '<mail-templates><mail-template name="paid"><subject>Paid in #{office}</subject></mail-template></mail-templates>',
  [`${RESOURCES}/identity.xml`]: `<identity><user name="ann" email="ann@acme.invalid" password="${SECRET}"/>
    <group name="clerks"/><membership user="ann" group="clerks"/></identity>`,
  [`${RESOURCES}/META-INF/CustomWorkItemHandlers.conf`]: `[ "Crm": new org.jbpm.process.workitem.rest.RESTWorkItemHandler("robot", "${SECRET}") ]`,
  [`${RESOURCES}/META-INF/work.wid`]:
    '[ [ "name" : "Ship", "parameters" : [ "Weight" : new IntegerDataType(), "Carrier" : new StringDataType(), "Express" : new BooleanDataType() ] ] ]',
  [`${JAVA}/Limit.java`]:
    'package com.acme; public class Limit { private int most; boolean strict; /* long other; */ }',
  [`${JAVA}/Fee.java`]: `package com.acme; public class Fee { public static final double FLAT = 2.5; static final String KEY = "${SECRET}";
    private double amount; private String kind; public Fee(double a, String kind) { amount = a; this.kind = kind; } }`,
  [`${JAVA}/Books.java`]: 'package com.acme; @Name("ledger") public class Books {}',
  [`${JAVA}/ship/Shipper.java`]: 'package com.acme.ship; public class Shipper {}',
  [`${JAVA}/Main.java`]: `package com.acme;\nimport com.acme.ship.Shipper;\nclass Main { void run() {
    // manager.registerWorkItemHandler("Log", new OldLog());
    Shipper shipper = new Shipper("${SECRET}"); manager.registerWorkItemHandler("Ship", shipper); } }`,
  'app/target/classes/claim/processdefinition.xml': CLAIM,
};
