import type { Citation, StoredRun } from '@ergode/kernel';
import { counted, usageFact } from '../summary';
import { messagesOfPoints } from '../sweep-summary';
import type { Figure } from './figure';
import { type Content, Html, jsonElement, markup, noteElements, pairsElement } from './html';
import { resultsElement } from './results';
import { runFigures } from './run-figures';
import { STYLE } from './style';
import { sweepFigures } from './sweep-figures';
import { sweepTable } from './sweep-table';

/** The bundle of `browser/main.ts`, and its SHA-256 in base64. The page lets no other script run. */
export interface PageScript {
  readonly text: string;
  readonly sha256: string;
}

const MOST_FIGURE_BYTES = 3.5e6;
const MOST_WARNINGS = 200;
const MOST_EXPERIMENT_CHARACTERS = 100_000;

const SECTION_OF: Record<Figure['type'], string> = {
  trace: 'Traces',
  histogram: 'Distributions',
  ranks: 'Distributions',
  curves: 'Curves',
  'heat-map': 'Heat maps',
  field: 'Heat maps',
};
/** A section of a method's own comes after these. */
const SECTION_ORDER = ['Traces', 'Reblocking', 'Distributions', 'Curves', 'Heat maps'];

/** What differs between the page of a run and that of a sweep. */
interface Body {
  readonly subject: string;
  readonly facts: readonly string[];
  readonly failures: readonly string[];
  readonly warnings: readonly string[];
  readonly results: Content;
  readonly figures: readonly Figure[];
  readonly traceNotes: readonly string[];
}

function bodyOf({ document, trace, pages }: StoredRun): Body {
  if (!('points' in document)) {
    const { method, seed, results, warnings, plots = [] } = document;
    const facts = [`seed ${seed}`, ...(trace ? [counted(trace.rows, 'step')] : [])];
    const figures = runFigures(results, plots, trace);
    return { subject: method, facts, failures: [], warnings, results: resultsElement(results), ...figures };
  }
  const methods = [...new Set(document.points.flatMap(({ method }) => method ?? []))];
  return {
    subject: methods.length > 0 ? `Sweep of ${methods.join(' and ')}` : 'Sweep',
    facts: [counted(document.points.length, 'point')],
    failures: messagesOfPoints(document, ({ failure }) => (failure === undefined ? [] : [failure])),
    warnings: messagesOfPoints(document, ({ warnings }) => warnings),
    results: sweepTable(document, pages),
    figures: sweepFigures(document),
    traceNotes: [],
  };
}

function section(heading: string, content: Content): Html {
  return markup`<section>\n<h2>${heading}</h2>\n${content}</section>\n`;
}

function figureSections({ figures, traceNotes }: Body): Content {
  const sections = new Map<string, Html[]>(SECTION_ORDER.map((heading) => [heading, []]));
  let [bytes, leftOut] = [0, 0];
  for (const figure of figures) {
    const { title, note, section: heading = SECTION_OF[figure.type] } = figure;
    const plot = markup`<div class="plot"></div>${noteElements([note])}${jsonElement(figure)}`;
    const element = markup`<figure><figcaption>${title}</figcaption>${plot}</figure>\n`;
    if ((bytes += element.markup.length) > MOST_FIGURE_BYTES) leftOut++;
    else sections.set(heading, [...(sections.get(heading) ?? []), element]);
  }
  return [
    figures.length > 0 && markup`<noscript>${noteElements(['The plots need JavaScript.'])}</noscript>\n`,
    [...sections].map(([heading, elements]) => {
      const notes = heading === SECTION_OF.trace && traceNotes.length > 0 && noteElements([traceNotes.join(' ')]);
      return elements.length > 0
        ? section(heading, [notes, markup`<div class="figures">\n${elements}</div>\n`])
        : notes && section(heading, notes);
    }),
    leftOut > 0 && noteElements([`The page has no room for ${counted(leftOut, 'more plot')}.`]),
  ];
}

function messages({ status, failure }: StoredRun, { failures, warnings }: Body): Content {
  const message = (kind: string, label: string, text: string): Html =>
    markup`<p class="${kind}"><b>${label}</b> ${text}</p>\n`;
  return [
    status === 'failed' && message('failure', 'The run failed.', failure ?? ''),
    status === 'unfinished' && message('warning', 'Not finished.', 'If it has stopped, "ergode resume" continues it.'),
    failures.map((text) => message('failure', 'Failed:', text)),
    warnings.slice(0, MOST_WARNINGS).map((text) => message('warning', 'Warning:', text)),
    warnings.length > MOST_WARNINGS && noteElements(['More warnings are in the JSON result.']),
  ];
}

function experimentElement({ experiment, document: { inputs } }: StoredRun): Content {
  const cut = experiment.length > MOST_EXPERIMENT_CHARACTERS;
  const hashes = Object.entries(inputs).map(([file, hash]) => [`SHA-256 of ${file}`, hash]);
  return [
    markup`<pre tabindex="0">${experiment.slice(0, MOST_EXPERIMENT_CHARACTERS)}</pre>\n`,
    cut && noteElements(['The rest is in experiment.yaml.']),
    pairsElement(hashes, 'inputs'),
  ];
}

function citationsElement(version: string, citations: readonly Citation[] = []): Html {
  const items = citations.map(
    ({ reference, components }) =>
      markup`<li>${reference} <span class="note">For ${components.join(', ')}.</span></li>\n`,
  );
  return markup`<ul>\n${items}<li>Ergode, version ${version}.</li>\n</ul>\n`;
}

/** One file that needs nothing else. All but the plots is plain HTML. */
export function renderPage(run: StoredRun, script: PageScript): string {
  const { name, document } = run;
  const body = bodyOf(run);
  const facts = [...body.facts, ...(document.usage ? [usageFact(document.usage)[1]] : [])];
  const policy = `default-src 'none'; script-src 'sha256-${script.sha256}'; style-src 'unsafe-inline'; img-src data:; base-uri 'none'; form-action 'none'`;
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>${name}: ${body.subject}</title>
<style>${new Html(STYLE)}</style>
</head>
<body>
<header><h1>${name}</h1><p>${[body.subject, ...facts].join(' · ')}</p></header>
<main>
${section('Results', [messages(run, body), body.results])}
${figureSections(body)}
${section('Experiment', experimentElement(run))}
${section('What to cite', citationsElement(document.version, document.citations))}
</main>
${body.figures.length > 0 && markup`<script>${new Html(script.text)}</script>`}
</body>
</html>
`.markup;
}
