/** What the gateway has written into the page. */

/** The path that the gateway is mounted at, with no slash at the end. */
export const BASE = document.documentElement.dataset.base ?? '';

/** A `<style>` that a library makes needs this, as in CodeMirror's `EditorView.cspNonce.of(STYLE_NONCE)`. */
export const STYLE_NONCE = document.querySelector<HTMLElement>('link[nonce]')?.nonce ?? '';

export const IS_FRAMED = window.parent !== window;
