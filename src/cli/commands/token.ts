import { hashToken, newToken } from '../../access/api-tokens';
import type { ApiToken } from '../../access/settings';
import { print, printJson } from '../output';

export interface TokenOptions {
  group?: string[];
  days?: number;
  json?: boolean;
}

export function printToken(user: string, { group: groups, days, json }: TokenOptions): void {
  if (user === '') throw new Error('The user is empty.');
  if (days !== undefined && (days < 1 || days > 36_500)) throw new Error('--days must be from 1 to 36500.');
  const token = newToken();
  const expires = days === undefined ? undefined : new Date(Date.now() + days * 86_400_000).toISOString();
  const entry: ApiToken = { user, hash: hashToken(token), groups, expires };
  if (json) return printJson({ token, entry });
  print(
    [
      'Its holder sends this header. The token is not stored, and cannot be shown again.\n',
      `  Authorization: Bearer ${token}\n`,
      'Add this to "authentication.tokens" in the configuration:\n',
      `  ${JSON.stringify(entry)}`,
    ].join('\n'),
  );
}
