/** Draws results as an SVG: a panel of bars for each case, each panel on its own scale. */
import type { Measurement } from './measure.js';
import { formatNumber } from './report.js';
import type { CaseResult, Results, Summary } from './results.js';
import { isJudged, median } from './verdict.js';

const MARGIN = 28;
const COLUMNS = 3;
const GAP = 30;
const PANEL_WIDTH = 290;
const PANEL_HEADING = 32;
const LABEL_WIDTH = 112;
const VALUE_WIDTH = 36;
const ROW = 20;
const BAR = 12;
const WIDTH = 2 * MARGIN + COLUMNS * PANEL_WIDTH + (COLUMNS - 1) * GAP;

// The chart has its own ground, so it is readable on a page whose theme is not the system's.
const STYLE = `
  text { font: 12px system-ui, -apple-system, 'Segoe UI', Helvetica, Arial, sans-serif; fill: #1f2328 }
  .title { font-size: 18px; font-weight: 600 } .heading, .ratio { font-size: 13px; font-weight: 600 }
  .ground { fill: #fff; stroke: #d1d9e0 } .rule { stroke: #d1d9e0 } .note { fill: #59636e }
  .subject, .ratio { fill: #2563eb } .ours { fill: #93b8fb } .rival { fill: #e8833a } .reference { fill: #afb8c1 }
  .wrong { fill-opacity: 0.3; stroke: #cf222e; stroke-dasharray: 3 2 } .fault { fill: #cf222e }
  @media (prefers-color-scheme: dark) {
    text { fill: #f0f6fc } .ground { fill: #0d1117; stroke: #3d444d } .rule { stroke: #3d444d } .note { fill: #9198a1 }
    .subject, .ratio { fill: #58a6ff } .ours { fill: #2f5f9e } .reference { fill: #59636e }
    .wrong { stroke: #ff7b72 } .fault { fill: #ff7b72 }
  }`;

function text(x: number, y: number, style: string, content: string, anchor = 'start'): string {
  const escaped = content.replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);
  return `<text x="${x.toFixed(1)}" y="${y}" class="${style}" text-anchor="${anchor}">${escaped}</text>`;
}

function shorten(words: string, length: number): string {
  return words.length > length ? `${words.slice(0, length - 1)}…` : words;
}

function drawRow(row: Measurement, y: number, longest: number): string[] {
  const label = text(0, y, row.isOurs ? '' : 'note', shorten(row.name, 18));
  if (row.failure !== undefined) return [label, text(LABEL_WIDTH, y, 'fault', 'did not run')];
  const time = median(row.times);
  const width = Math.max(1, ((PANEL_WIDTH - LABEL_WIDTH - VALUE_WIDTH) * time) / longest);
  const style = (row.isOurs && row.role !== 'subject' ? 'ours' : row.role) + (row.mismatch ? ' wrong' : '');
  return [
    row.mismatch ? text(0, y, 'fault', `${shorten(row.name, 11)}, wrong`) : label,
    `<rect x="${LABEL_WIDTH}" y="${y - 10}" width="${width.toFixed(1)}" height="${BAR}" rx="2" class="${style}"/>`,
    text(LABEL_WIDTH + width + 5, y, '', formatNumber(time)),
  ];
}

function drawPanel({ name, measurements, verdicts: [verdict] }: CaseResult, x: number, y: number): string[] {
  const longest = Math.max(...measurements.map(({ times }) => median(times) || 0));
  return [
    `<g transform="translate(${x} ${y})">`,
    text(0, 0, 'heading', shorten(name, 34)),
    text(
      PANEL_WIDTH,
      0,
      'ratio',
      isJudged(verdict) && !verdict.isRivalWrong ? `${formatNumber(verdict.speedup)}×` : '',
      'end',
    ),
    `<path d="M0 8.5h${PANEL_WIDTH}" class="rule"/>`,
    ...measurements.flatMap((row, i) => drawRow(row, PANEL_HEADING - 4 + i * ROW, longest)),
    '</g>',
  ];
}

function headline(summary?: Summary): string {
  if (!summary) return 'impulse-gpu benchmark';
  const { suite, speedup, cases } = summary;
  return `${suite}: ${formatNumber(speedup.geometricMean)}× its speed, as the geometric mean of ${cases} cases`;
}

export function drawChart({ adapter, isSoftware, runs, cases, summaries }: Results): string {
  const title = headline(
    summaries.find((summary) => summary.cases + summary.rivalWrongIn.length === cases.length),
  );
  const method = `Milliseconds, the median of ${runs} interleaved runs; shorter is faster. The ratio is the first row's speed over its rival's.`;
  const parts = [
    text(MARGIN, 42, 'title', title),
    text(MARGIN, 64, 'note', method),
    text(MARGIN, 82, 'note', `Measured on ${isSoftware ? 'a software adapter, not a GPU: ' : ''}${adapter}`),
  ];
  let y = 122;
  for (let start = 0; start < cases.length; start += COLUMNS) {
    const line = cases.slice(start, start + COLUMNS);
    parts.push(...line.flatMap((each, i) => drawPanel(each, MARGIN + i * (PANEL_WIDTH + GAP), y)));
    y += PANEL_HEADING + ROW * (1 + Math.max(...line.map(({ measurements }) => measurements.length)));
  }
  const height = y - ROW;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}">`,
    `<style>${STYLE}</style>`,
    `<rect x="0.5" y="0.5" width="${WIDTH - 1}" height="${height - 1}" rx="8" class="ground"/>`,
    ...parts,
    '</svg>\n',
  ].join('\n');
}
