/** These hold what was deployed. They never close, because Temporal deletes a closed workflow after its retention. */
import { condition, defineQuery, setHandler } from '@temporalio/workflow';
import type { StoredDefinition } from '../contract';

export async function storedDefinition(stored: StoredDefinition): Promise<void> {
  setHandler(defineQuery('definition'), () => stored.definition, { description: 'The compiled process' });
  await condition(() => false);
}

export async function storedFiles(part: string): Promise<void> {
  setHandler(defineQuery('part'), () => part, { description: 'A part of the packed files, in base64' });
  await condition(() => false);
}
