/** The console's one page. Its script shows whatever the address names, so every deep link gets the same. */
import { randomBytes } from 'node:crypto';
import type { Request } from 'express';
import type { Sessions } from '../authentication/sessions';
import type { Route } from '../route';
import { ASSETS, readManifest, type Manifest } from './assets';

const NOT_PAGES = /^\/(api|rest|auth|assets)(\/|$)/i;
const EMBEDDED = '/embed/';

/** A browser says that it wants HTML. Any other caller gets it only at the root, and unless it asks for JSON. */
export function wantsPage(request: Request): boolean {
  const preferred = request.accepts(request.path === '/' ? ['html', 'json'] : ['json', 'html']);
  return preferred === 'html' && !NOT_PAGES.test(request.path);
}

/** The nonce is for the style sheets that editors make as they run. No script has one. */
function policyOf(nonce: string, framers: readonly string[]): string {
  return [
    "default-src 'none'",
    "script-src 'self'",
    `style-src 'self' 'nonce-${nonce}'`,
    "img-src 'self' data: blob:",
    "font-src 'self' data:",
    "connect-src 'self'",
    "base-uri 'none'",
    "form-action 'none'",
    `frame-ancestors ${framers.join(' ')}`,
  ].join(';');
}

function htmlOf({ script, preloads, style, icon }: Manifest, base: string, nonce: string): string {
  const escaped = base.replace(/[&"'<>]/g, (character) => `&#${character.charCodeAt(0)};`);
  const asset = (file: string): string => `${escaped}${ASSETS}/${file}`;
  return `<!doctype html>
<html lang="en" data-base="${escaped}">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Tokenway</title>
<link rel="icon" href="${asset(icon)}">
<link rel="stylesheet" href="${asset(style)}" nonce="${nonce}">
${preloads.map((file) => `<link rel="modulepreload" href="${asset(file)}">`).join('\n')}
<script type="module" src="${asset(script)}"></script>
</head>
<body><div id="root"></div><noscript>The Tokenway console needs JavaScript.</noscript></body>
</html>
`;
}

/** `origins` may frame the pages that are made for that. Nobody may frame the others. */
export function pageServer(sessions: Sessions, origins: readonly string[] = []): Route['handle'] {
  return async ({ request, response }) => {
    const base = new URL(sessions.baseUrlOf(request)).pathname.replace(/\/$/, '');
    const nonce = randomBytes(16).toString('base64');
    const html = htmlOf(await readManifest(), base, nonce);
    const isEmbedded = request.path.startsWith(EMBEDDED);
    if (isEmbedded) {
      response.removeHeader('X-Frame-Options');
      response.set('Cross-Origin-Resource-Policy', 'cross-origin');
    }
    response
      .set('Content-Security-Policy', policyOf(nonce, isEmbedded ? ["'self'", ...origins] : ["'none'"]))
      .type('html')
      .send(html);
  };
}
