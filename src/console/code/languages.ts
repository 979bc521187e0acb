/** Colours for the languages that users write. Only the server parses them. */
import { xml } from '@codemirror/lang-xml';
import { HighlightStyle, StreamLanguage, syntaxHighlighting } from '@codemirror/language';
import { simpleMode } from '@codemirror/legacy-modes/mode/simple-mode';
import type { Extension } from '@codemirror/state';
import { tags } from '@lezer/highlight';

export type Language = 'xml' | 'rules' | 'dsl' | 'script';

const JAVA = 'import new return if else for while do try catch throw instanceof this';
const DRL = `package global function query declare rule extends when then end expander dialect salience enabled duration timer
  calendars no-loop lock-on-active auto-focus agenda-group ruleflow-group activation-group date-effective date-expires
  entry-point not exists forall eval from collect accumulate over and or in contains matches memberOf insert insertLogical
  modify update retract delete`;

function language(
  keywords: string,
  first: { regex: RegExp; token: string; sol?: boolean }[] = [],
): Extension {
  const mode = simpleMode({
    start: [
      ...first,
      { regex: /\/\/.*/, token: 'comment' },
      { regex: /\/\*/, token: 'comment', next: 'comment' },
      { regex: /"(?:[^\\"]|\\.)*"?|'(?:[^\\']|\\.)*'/, token: 'string' },
      { regex: new RegExp(`(?:${keywords.split(/\s+/).join('|')})(?![\\w-])`), token: 'keyword' },
      { regex: /(?:true|false|null|\d[\w.]*)\b/, token: 'number' },
      { regex: /[A-Z]\w*/, token: 'typeName' },
      { regex: /\$\w+/, token: 'propertyName' },
      { regex: /\w+/, token: 'variableName' },
    ],
    comment: [
      { regex: /.*?\*\//, token: 'comment', next: 'start' },
      { regex: /.*/, token: 'comment' },
    ],
  });
  return StreamLanguage.define({ ...mode, languageData: { commentTokens: { line: '//' } } });
}

const OLD_COMMENT = { regex: /\s*#.*/, token: 'comment', sol: true };

export const LANGUAGES: Record<Language, Extension> = {
  xml: xml(),
  rules: language(`${JAVA} ${DRL}`, [OLD_COMMENT]),
  dsl: language('new', [
    OLD_COMMENT,
    { regex: /\[[^\]]*\](?:\[[^\]]*\])?/, token: 'keyword', sol: true },
    { regex: /\{[^\s{}]+\}/, token: 'propertyName' },
  ]),
  script: language(JAVA),
};

export const highlighting = syntaxHighlighting(
  HighlightStyle.define([
    { tag: [tags.keyword, tags.tagName], color: 'var(--accent-text)' },
    { tag: [tags.string, tags.attributeValue], color: 'var(--success)' },
    { tag: [tags.number, tags.character, tags.propertyName], color: 'var(--warning)' },
    { tag: [tags.typeName, tags.attributeName], color: 'var(--info)' },
    { tag: [tags.comment, tags.meta, tags.angleBracket], color: 'var(--text-muted)' },
  ]),
);
