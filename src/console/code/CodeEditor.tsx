import './code.css';
import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { bracketMatching, indentOnInput } from '@codemirror/language';
import { lintGutter, lintKeymap, setDiagnostics, type Diagnostic as Mark } from '@codemirror/lint';
import { highlightSelectionMatches, searchKeymap } from '@codemirror/search';
import { Annotation, EditorState, type Text } from '@codemirror/state';
import {
  EditorView,
  highlightActiveLine,
  highlightActiveLineGutter,
  keymap,
  lineNumbers,
} from '@codemirror/view';
import { useEffect, useImperativeHandle, useLayoutEffect, useRef, type ReactNode, type Ref } from 'react';
import type { Diagnostic, Position } from '../../model/diagnostics';
import { STYLE_NONCE } from '../api';
import { highlighting, LANGUAGES, type Language } from './languages';

export interface CodeEditorHandle {
  /** Puts the cursor there. */
  goTo(place: Position): void;
}

interface Props {
  /** For a screen reader. */
  label: string;
  language: Language;
  value: string;
  /** Without it, the text can only be read. */
  onChange?(value: string): void;
  /** They move with the text as it is edited, until others are given. */
  diagnostics?: readonly Diagnostic[];
  ref?: Ref<CodeEditorHandle>;
}

const fromOutside = Annotation.define<boolean>();

/** Left to the browser, that carries the colours over in style attributes, which the policy refuses. */
const typingOverSelections = EditorView.domEventHandlers({
  beforeinput({ inputType, data }, editor) {
    const { state } = editor;
    if (inputType !== 'insertText' || data === null || state.readOnly || state.selection.main.empty)
      return false;
    editor.dispatch(state.replaceSelection(data), { userEvent: 'input.type', scrollIntoView: true });
    return true;
  },
});

function offsetOf(text: Text, { line, column }: Position): number {
  const { from, to } = text.line(Math.min(Math.max(line, 1), text.lines));
  return Math.min(from + Math.max(column - 1, 0), to);
}

/** A diagnostic has only a beginning, so the word there is marked. */
function markOf(text: Text, diagnostic: Diagnostic): Mark {
  const from = offsetOf(text, diagnostic);
  const [word = ''] =
    /^<?[\w$:.-]+(="[^"]*")?|^"[^"]*"|^./.exec(text.sliceString(from, text.lineAt(from).to)) ?? [];
  const { severity, message, hint } = diagnostic;
  return { from, to: from + word.length, severity, message: `${message}\n${hint}` };
}

/** It fills its parent's height, or else grows with its text. Tab leaves it, as it does any field. */
export function CodeEditor({ label, language, value, onChange, diagnostics, ref }: Props): ReactNode {
  const holder = useRef<HTMLDivElement>(null);
  const view = useRef<EditorView>(undefined);
  const latest = useRef({ value, onChange });
  const isReadOnly = !onChange;
  useLayoutEffect(() => void (latest.current = { value, onChange }));

  useLayoutEffect(() => {
    const editor = new EditorView({
      parent: holder.current ?? undefined,
      doc: latest.current.value,
      extensions: [
        [
          lintGutter(),
          lineNumbers(),
          highlightSelectionMatches(),
          bracketMatching(),
          indentOnInput(),
          history(),
        ],
        isReadOnly ? EditorState.readOnly.of(true) : [highlightActiveLine(), highlightActiveLineGutter()],
        keymap.of([...defaultKeymap, ...historyKeymap, ...searchKeymap, ...lintKeymap]),
        [LANGUAGES[language], highlighting],
        EditorView.lineWrapping,
        typingOverSelections,
        EditorView.cspNonce.of(STYLE_NONCE),
        EditorView.contentAttributes.of({ 'aria-label': label }),
        EditorView.updateListener.of(({ docChanged, transactions, state }) => {
          if (docChanged && !transactions.some((each) => each.annotation(fromOutside)))
            latest.current.onChange?.(state.doc.toString());
        }),
      ],
    });
    view.current = editor;
    return () => editor.destroy();
  }, [label, language, isReadOnly]);

  useLayoutEffect(() => {
    const editor = view.current;
    if (editor && editor.state.doc.toString() !== value)
      editor.dispatch({
        changes: { from: 0, to: editor.state.doc.length, insert: value },
        annotations: fromOutside.of(true),
      });
  }, [value]);

  useEffect(() => {
    const editor = view.current;
    const marks = editor && diagnostics?.map((each) => markOf(editor.state.doc, each));
    editor?.dispatch(setDiagnostics(editor.state, marks ?? []));
  }, [diagnostics, label, language, isReadOnly]);

  useImperativeHandle(ref, () => ({
    goTo(place) {
      const editor = view.current;
      const anchor = editor ? offsetOf(editor.state.doc, place) : 0;
      editor?.dispatch({
        selection: { anchor },
        effects: EditorView.scrollIntoView(anchor, { y: 'center' }),
      });
      editor?.focus();
    },
  }));

  return <div ref={holder} className="code-editor" />;
}
