import type { Chart } from './figures.js';

/** Colours that stay apart for colour-blind readers. Ours comes first. */
const COLOURS = ['#d55e00', '#0072b2', '#009e73', '#cc79a7', '#e69f00', '#56b4e9', '#000000', '#999999'];

const CONFIG = {
  font: 'Helvetica, Arial, sans-serif',
  background: 'white',
  range: { category: COLOURS },
  axis: { gridColor: '#e8e8e8', labelFontSize: 11, titleFontSize: 11, titleFontWeight: 'normal' },
  header: { labelFontSize: 12, titleFontSize: 12 },
  legend: { orient: 'top', labelFontSize: 11, columnPadding: 0, offset: 30 },
  aria: false,
} as const;

export async function renderChart({ spec }: Chart): Promise<string> {
  const [{ parse, View }, { compile }] = await Promise.all([import('vega'), import('vega-lite')]);
  const view = new View(parse(compile(spec, { config: CONFIG }).spec), { renderer: 'none' });
  return `${await view.toSVG()}\n`;
}

/** A logarithmic scale with a line at each power of ten, and no others. */
function logarithmic(values: readonly number[]): { scale: { type: 'log'; domain: number[] }; axis: object } {
  const low = Math.floor(Math.log10(Math.min(...values)));
  const high = Math.max(low + 1, Math.ceil(Math.log10(Math.max(...values))));
  const step = high - low > 9 ? 2 : 1;
  const powers = Array.from({ length: Math.floor((high - low) / step) + 1 }, (_, i) => 10 ** (low + i * step));
  const axis = { values: powers, format: high > 6 ? '.0e' : ',~r', labelOverlap: false };
  return { scale: { type: 'log', domain: [10 ** low, 10 ** high] }, axis };
}

export interface Dot {
  readonly label: string;
  readonly engine: string;
  readonly ms: number;
}

/** A row for each label, with the engines' times on it. */
export function timeChart(name: string, description: string, dots: readonly Dot[]): Chart {
  const y = { field: 'label', type: 'nominal', sort: null, title: null, axis: { labelLimit: 400 } } as const;
  const title = 'Milliseconds (logarithmic; left is faster)';
  const x = { field: 'ms', type: 'quantitative', title, ...logarithmic(dots.map(({ ms }) => ms)) } as const;
  const engine = { field: 'engine', type: 'nominal', sort: null, title: null } as const;
  return {
    name,
    description,
    spec: {
      data: { values: [...dots] },
      width: 560,
      height: { step: 19 },
      layer: [
        { mark: { type: 'line', color: '#bbbbbb' }, encoding: { x, y, detail: { field: 'label' } } },
        {
          mark: { type: 'point', filled: true, size: 70, opacity: 1 },
          encoding: { x, y, color: engine, shape: engine },
        },
      ],
    },
  };
}

export interface PlotPoint {
  /** The title of the panel that it is drawn in. */
  readonly panel: string;
  /** Its line is chosen by these two. */
  readonly colour: string;
  readonly dash: string;
  readonly x: number;
  readonly y: number;
  /** Drawn hollow: the real value is greater. */
  readonly stopped?: boolean;
}

export interface Plot {
  readonly name: string;
  readonly description: string;
  readonly xTitle: string;
  readonly yTitle: string;
  /** By default the y axis is logarithmic, and leaves out zeros. */
  readonly linear?: boolean;
  readonly columns: number;
}

/** Panels of lines over a whole-number parameter, as in the paper's figures. */
export function linePlot(plot: Plot, all: readonly PlotPoint[]): Chart {
  const points = plot.linear ? all : all.filter(({ y }) => y > 0);
  const distinct = (field: 'panel' | 'colour' | 'dash'): string[] => [...new Set(points.map((point) => point[field]))];
  const scale = plot.linear ? { scale: { zero: false } } : logarithmic(points.map(({ y }) => y));
  const place = {
    x: { field: 'x', type: 'ordinal', title: plot.xTitle, axis: { labelAngle: 0 } },
    y: { field: 'y', type: 'quantitative', title: plot.yTitle, ...scale },
  } as const;
  const domain = distinct('colour');
  const color = { field: 'colour', type: 'nominal', scale: { domain }, title: null } as const;
  const legend = distinct('dash').length > 1 ? { symbolStrokeColor: '#444444', symbolSize: 400 } : null;
  const strokeDash = {
    field: 'dash',
    type: 'nominal',
    scale: { domain: distinct('dash') },
    title: null,
    legend,
  } as const;
  return {
    name: plot.name,
    description: plot.description,
    spec: {
      data: { values: [...points] },
      facet: { field: 'panel', type: 'nominal', sort: distinct('panel'), title: null },
      columns: plot.columns,
      bounds: 'flush',
      spacing: { row: 70, column: 20 },
      resolve: { axis: { x: 'independent' } },
      spec: {
        width: Math.min(420, Math.floor(720 / plot.columns)),
        height: 200,
        layer: [
          { mark: { type: 'line', strokeWidth: 1.5 }, encoding: { ...place, color, strokeDash } },
          { mark: { type: 'circle', size: 40, opacity: 1 }, encoding: { ...place, color } },
          {
            transform: [{ filter: 'datum.stopped' }],
            mark: { type: 'circle', size: 18, opacity: 1, color: 'white' },
            encoding: place,
          },
        ],
      },
    },
  };
}
