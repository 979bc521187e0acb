import { decodeText } from '../encoding';

export interface Property {
  value: string;
  line: number;
}

const ESCAPES = new Map(Object.entries({ t: '\t', n: '\n', r: '\r', f: '\f' }));

function unescaped(text: string): string {
  return text.replace(/\\(?:u([\da-fA-F]{4})|(.))/g, (_, hex?: string, letter: string = '') =>
    hex ? String.fromCharCode(Number.parseInt(hex, 16)) : (ESCAPES.get(letter) ?? letter),
  );
}

/** Reads a Java `.properties` file, keeping the line of each key for diagnostics. Java says that it is Latin-1, so there is no doubt. */
export function parseProperties(bytes: Uint8Array): Map<string, Property> {
  const lines = decodeText(bytes).split('\n');
  const properties = new Map<string, Property>();
  for (let index = 0; index < lines.length; index++) {
    const line = index + 1;
    let text = (lines[index] ?? '').trimStart();
    if (text === '' || /^[#!]/.test(text)) continue;
    while (/(?<!\\)(\\\\)*\\$/.test(text)) text = text.slice(0, -1) + (lines[++index] ?? '').trimStart();
    const [, key = '', value = ''] = /^((?:\\.|[^\s=:\\])*)\s*[=:]?\s*(.*)$/.exec(text) ?? [];
    properties.set(unescaped(key), { value: unescaped(value), line });
  }
  return properties;
}
