/** Markup, as opposed to text. */
export class Html {
  constructor(readonly markup: string) {}
}

export type Content = Html | string | number | false | undefined | readonly Content[];

function markupOf(content: Content): string {
  if (content instanceof Html) return content.markup;
  if (Array.isArray(content)) return content.map(markupOf).join('');
  if (content === false || content === undefined) return '';
  return String(content).replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`);
}

/** A template that escapes all that is put into it, except what another such template made. */
export function markup(parts: TemplateStringsArray, ...contents: Content[]): Html {
  return new Html(parts.reduce((whole, part, k) => whole + markupOf(contents[k - 1]) + part));
}

/** Data for the page's script. With no `<` in it, it cannot end its element. */
export function jsonElement(data: unknown): Html {
  return markup`<script type="application/json">${new Html(JSON.stringify(data).replaceAll('<', '\\u003c'))}</script>`;
}

/** The first cell of a row names it. A wide table scrolls within the page. */
export function tableElement(rows: readonly (readonly Content[])[], heading?: readonly Content[]): Html {
  const head = heading && markup`<thead><tr>${heading.map((cell) => markup`<th>${cell}</th>`)}</tr></thead>`;
  const body = rows.map(
    ([name, ...cells]) => markup`<tr><th>${name}</th>${cells.map((cell) => markup`<td>${cell}</td>`)}</tr>\n`,
  );
  return markup`<div class="scroll" tabindex="0"><table>${head}<tbody>${body}</tbody></table></div>\n`;
}

export function noteElements(notes: readonly (string | undefined)[]): Content {
  return notes.map((note) => !!note && markup`<p class="note">${note}</p>\n`);
}

/** Pairs of a name and what it stands for. */
export function pairsElement(pairs: readonly (readonly Content[])[], kind: string): Content {
  const items = pairs.map(([name, value]) => markup`<div><dt>${name}</dt><dd>${value}</dd></div>\n`);
  return pairs.length > 0 && markup`<dl class="${kind}">${items}</dl>\n`;
}
