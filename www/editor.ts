// CodeMirror. What is a keyword, an error or a name is decided in Rust; all places here are UTF-16 offsets.
import { type CompletionContext, type CompletionResult, acceptCompletion, autocompletion, completionKeymap } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap, isolateHistory, redo, undo } from "@codemirror/commands";
import { type Diagnostic, setDiagnostics } from "@codemirror/lint";
import { EditorState, Prec, RangeSet, StateEffect, StateField } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, GutterMarker, ViewPlugin, type ViewUpdate, gutter, keymap, lineNumbers } from "@codemirror/view";

/** In the order of `notation::highlight::Role`. */
const ROLES = ["keyword", "label", "number", "comparison", "function", "comment"].map((role) => Decoration.mark({ class: `syntax-${role}` }));

const SHELTER = "editor-shelter";

interface Hooks {
  onChange(text: string): void;
  /** Triples of start, end and role. */
  highlight(text: string): Uint32Array;
}

class Swatch extends GutterMarker {
  constructor(readonly row: number, readonly colour: string) {
    super();
  }

  override eq(other: Swatch): boolean {
    return other.row === this.row;
  }

  override toDOM(): Node {
    return Object.assign(document.createElement("span"), { className: `swatch ${this.colour}` });
  }
}

/** The start of a row, with its colour's class. */
interface Mark {
  row: number;
  from: number;
  colour: string;
}

const setRows = StateEffect.define<Mark[]>();
const rows = StateField.define<{ swatches: RangeSet<Swatch>; lines: DecorationSet }>({
  create: () => ({ swatches: RangeSet.empty, lines: Decoration.none }),
  update({ swatches, lines }, { effects, changes, newDoc }) {
    const marks = effects.find((effect) => effect.is(setRows))?.value as Mark[] | undefined;
    if (!marks) return { swatches: swatches.map(changes), lines: lines.map(changes) };
    const start = (from: number): number => newDoc.lineAt(Math.min(from, newDoc.length)).from;
    return {
      swatches: RangeSet.of(marks.map(({ row, from, colour }) => new Swatch(row, colour).range(start(from))), true),
      lines: Decoration.set(marks.map(({ row, from, colour }) => Decoration.line({ class: colour, attributes: { "data-row": `${row}` } }).range(start(from))), true),
    };
  },
  provide: (field) => EditorView.decorations.from(field, ({ lines }) => lines),
});

function highlighter(hooks: Hooks): ViewPlugin<{ decorations: DecorationSet; update(update: ViewUpdate): void }> {
  const decorate = ({ state, viewport }: EditorView): DecorationSet => {
    const found = hooks.highlight(state.sliceDoc(viewport.from, Math.min(viewport.to, viewport.from + 100_000)));
    const ranges = [];
    for (let at = 0; at < found.length; at += 3) ranges.push(ROLES[found[at + 2]!]!.range(viewport.from + found[at]!, viewport.from + found[at + 1]!));
    return Decoration.set(ranges);
  };
  const create = (view: EditorView) => ({
    decorations: decorate(view),
    update(update: ViewUpdate): void {
      // New marks may come with a new format.
      if (update.docChanged || update.viewportChanged || update.transactions.some(({ effects }) => effects.length > 0)) this.decorations = decorate(update.view);
    },
  });
  return ViewPlugin.define(create, { decorations: (plugin) => plugin.decorations });
}

function moveKeepingFocus(view: EditorView, parent: Element): void {
  const hadFocus = document.activeElement === view.contentDOM;
  parent.append(view.dom);
  if (hadFocus) view.focus();
}

export class Editor {
  private readonly view: EditorView;
  private words: { label: string; detail: string }[] = [];
  /** The state before the drag that is under way. */
  private beforeGesture: EditorState | undefined;
  private silent = false;
  /** The text when the address last changed. */
  private textAtLink: string | undefined;

  private static only: Editor | undefined;

  private constructor(private readonly hooks: Hooks, text: string) {
    this.view = new EditorView({ state: this.stateFor(text) });
    addEventListener("popstate", () => (this.textAtLink = this.view.state.doc.toString()));
  }

  /** The one editor, moved into `parent`. It keeps its cursor and history when the whole page takes over. */
  static attach(parent: Element, text: string, onChange: Hooks["onChange"], highlight: Hooks["highlight"]): Editor {
    const editor = (Editor.only ??= new Editor({ onChange, highlight }, text));
    Object.assign(editor.hooks, { onChange, highlight });
    moveKeepingFocus(editor.view, parent);
    document.getElementById(SHELTER)?.remove();
    editor.catchUp(text);
    return editor;
  }

  /** A link may have been followed, or a key pressed, between the two pages. */
  catchUp(text: string): void {
    const typed = this.view.state.doc.toString();
    if (typed === text) return;
    if (typed === this.textAtLink) this.open(text);
    else this.hooks.onChange(typed);
  }

  /** Keeps the editor outside the body while neither page is there, so that it goes on taking keys. */
  static shelter(): void {
    const shelter = Object.assign(document.createElement("div"), { id: SHELTER });
    Object.assign(shelter.style, { position: "fixed", inset: "0", opacity: "0", pointerEvents: "none" });
    if (Editor.only) moveKeepingFocus(Editor.only.view, document.documentElement.appendChild(shelter));
  }

  private stateFor(doc: string): EditorState {
    const extensions = [
      lineNumbers(),
      rows,
      gutter({ class: "swatches", markers: (view) => view.state.field(rows).swatches }),
      history(),
      highlighter(this.hooks),
      // Enter stays a line break: `x` must not turn into `x1` at the end of a line.
      autocompletion({ override: [(context) => this.complete(context)], icons: false, defaultKeymap: false }),
      Prec.high(keymap.of([{ key: "Tab", run: acceptCompletion }, ...completionKeymap.filter(({ key }) => key !== "Enter")])),
      keymap.of([...defaultKeymap, ...historyKeymap]),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ "aria-label": "Model", tabindex: "0" }),
      // A dropped file opens as a model, and is not pasted into this one.
      EditorView.domEventHandlers({ drop: (event) => (event.dataTransfer?.files.length ?? 0) > 0 }),
      EditorView.updateListener.of(({ docChanged, state }) => docChanged && !this.silent && this.hooks.onChange(state.doc.toString())),
    ];
    return EditorState.create({ doc, extensions });
  }

  private complete(context: CompletionContext): CompletionResult | null {
    const word = context.matchBefore(/[\p{L}_][\p{L}\p{N}_]*/u);
    if (context.matchBefore(/#.*/) || (!context.explicit && (word?.text.length ?? 0) < 2)) return null;
    const typed = word?.text ?? "";
    // The model is read as one types, so the word's own beginnings are briefly names too.
    return { from: word?.from ?? context.pos, options: this.words.filter(({ label }) => label.startsWith(typed) && label !== typed) };
  }

  /** Another document, with an undo history of its own. */
  open(text: string): void {
    this.beforeGesture = undefined;
    this.view.setState(this.stateFor(text));
  }

  /** Changes the text as one step of undo. A drag gives `final` only on release, and is one step in all. */
  rewrite(text: string, final: boolean): void {
    // Going back to the old state drops the steps in between from the history.
    if (final && this.beforeGesture) this.view.setState(this.beforeGesture);
    this.beforeGesture = final ? undefined : (this.beforeGesture ?? this.view.state);
    this.silent = true;
    this.change(text);
    this.silent = false;
  }

  private change(text: string): void {
    const old = this.view.state.doc.toString();
    if (old === text) return;
    if (Math.max(old.length, text.length) > 1e6) return this.view.dispatch({ changes: { from: 0, to: old.length, insert: text }, annotations: isolateHistory.of("full") });
    let [from, kept] = [0, 0];
    while (from < old.length && old[from] === text[from]) from++;
    while (kept < Math.min(old.length, text.length) - from && old.at(-1 - kept) === text.at(-1 - kept)) kept++;
    const annotations = isolateHistory.of("full");
    this.view.dispatch({ changes: { from, to: old.length - kept, insert: text.slice(from, text.length - kept) }, annotations });
  }

  /** Takes the JSON of `editor::annotations::json`. */
  annotate(json: string): void {
    const { diagnostics, marks, words } = JSON.parse(json) as { diagnostics: Diagnostic[]; marks: Mark[] | null; words: Editor["words"] };
    const { state } = this.view;
    this.words = words;
    this.view.dispatch(setDiagnostics(state, diagnostics.filter(({ to }) => to <= state.doc.length)), { effects: marks ? setRows.of(marks) : [] });
  }

  select(from: number, to: number): void {
    const within = (place: number): number => Math.min(place, this.view.state.doc.length);
    this.view.dispatch({ selection: { anchor: within(from), head: within(to) }, scrollIntoView: true });
    this.view.focus();
  }

  step(forwards: boolean): void {
    (forwards ? redo : undo)(this.view);
  }
}
