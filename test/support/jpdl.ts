import { TestEngine, type TestOptions } from 'tokenway/testing';

/** A process that starts in the node `a`, and has an end-state `end`. */
export function jpdl(body: string, name = 'p') {
  return `<process-definition name="${name}">
  <start-state name="start"><transition to="a"/></start-state>
  ${body}
  <end-state name="end"/>
</process-definition>`;
}

export function say(text: string) {
  return `<script>System.out.println(${text});</script>`;
}

/** An event whose action prints a label and the event's type. */
export function echo(label: string, ...types: string[]) {
  return types.map((type) => `<event type="${type}">${say(`"${label} ${type}"`)}</event>`).join('');
}

export async function started(
  body: string,
  { variables = {}, ...options }: TestOptions & { variables?: Record<string, unknown> } = {},
) {
  const engine = new TestEngine(options).deployXml(jpdl(body));
  return { engine, instance: await engine.start('p', { variables }) };
}
