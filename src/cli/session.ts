/** What the client commands share: the connection, and how a result is shown. */
import { connect, TokenwayError, type InstanceView, type TokenwayClient } from '../client';
import { ACCESS_KEYS, loadForClient } from '../worker/configuration/load';
import { connectOptionsOf } from '../worker/configuration/schema';
import { print, printJson } from './output';
import { describeInstance } from './views';

/** Handlers mostly take a moment, and the view after them is the one that a person wants. */
const PATIENCE_SECONDS = 5;

export interface Session {
  client: TokenwayClient;
  /** Prints the value with `--json`, and otherwise the text. */
  show: (value: unknown, text: () => string) => void;
  showInstance: (view: InstanceView) => void;
  /** Shows the instance once its handlers are done, or as it is if they take long. */
  showOutcome: (command: Promise<InstanceView>) => Promise<void>;
}

export async function withSession(
  options: { config?: string; json?: boolean; as?: string; group?: string[] },
  work: (session: Session) => Promise<void>,
): Promise<void> {
  const { as, group } = options;
  const loaded = await loadForClient(options.config, as === undefined ? [] : ACCESS_KEYS);
  const person =
    as === undefined ? undefined : await (await import('./people')).personNamed(loaded, as, group);
  const connected = await connect(connectOptionsOf(loaded.config, loaded.folder));
  const client = person ? connected.as(person) : connected;
  const show: Session['show'] = (value, text) => (options.json ? printJson(value) : print(text()));
  const showInstance = (view: InstanceView): void => show(view, () => describeInstance(view));
  const showOutcome = async (command: Promise<InstanceView>): Promise<void> => {
    const view = await command;
    if (view.running.length === 0) return showInstance(view);
    const later = await client.idle(view.id, { timeoutSeconds: PATIENCE_SECONDS }).catch((error: unknown) => {
      if (error instanceof TokenwayError) return view;
      throw error;
    });
    showInstance(later);
  };
  try {
    await work({ client, show, showInstance, showOutcome });
  } finally {
    await client.close();
  }
}
