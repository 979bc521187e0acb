import { visit } from 'jsonc-parser';
import { messageOf } from '../model/diagnostics';

/** Where and why `JSON.parse` has refused a text. It says where only for some faults, and not for the commonest. */
export function faultInJson(text: string, error: unknown): { offset: number; reason: string } {
  let offset: number | undefined;
  try {
    visit(text, { onError: (_, at) => void (offset ??= at) }, { disallowComments: true });
  } catch {
    // It is nested too deeply to be searched.
  }
  const reason = messageOf(error).replace(/( in JSON)? at position \d+.*|, (\.\.\.)?".*/s, '');
  return { offset: offset ?? text.length, reason };
}
