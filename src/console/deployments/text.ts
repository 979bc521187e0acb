const DECLARATION =
  /^\s*(?:<\?xml[^>]*?encoding\s*=\s*["']|(?:#|\/\/|\/\*)[ \t*-]*(?:en)?coding[ \t]*[:=][ \t]*)([\w-]+)/;

/** A deployed file comes as it was saved. This goes by the readers' rules, as far as a browser's decoder can. */
export function textIn(content: ArrayBuffer): string {
  const bytes = new Uint8Array(content);
  const [first, second] = bytes;
  const declared = DECLARATION.exec(String.fromCharCode(...bytes.subarray(0, 1024)))?.[1];
  const candidates = [
    (first === 0xff && second === 0xfe) || (first !== 0 && second === 0) ? 'utf-16le' : undefined,
    (first === 0xfe && second === 0xff) || (first === 0 && second !== 0) ? 'utf-16be' : undefined,
    /^utf/i.test(declared ?? '') ? undefined : declared,
    'utf-8',
  ];
  for (const encoding of candidates.filter(Boolean))
    try {
      return new TextDecoder(encoding, { fatal: true }).decode(bytes);
    } catch {
      // It is not in that one.
    }
  return new TextDecoder('windows-1252').decode(bytes);
}
