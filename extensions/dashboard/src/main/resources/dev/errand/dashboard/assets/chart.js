import {h, patch} from './dom.js';
import uPlot from './uplot/uPlot.esm.js';

const HEIGHT = 170;

/**
 * A chart over time. Each series is {label, state, values}, and takes the colour of that state.
 * The legend gives the values under the pointer, or else the series' `summary`.
 */
export function chart(spec) {
  return Object.assign(document.createElement('errand-chart'), {spec});
}

customElements.define('errand-chart', class extends HTMLElement {
  connectedCallback() {
    this.legend = h('ul.legend');
    this.holder = h('div.plot', {role: 'img', 'aria-label': this.spec.label});
    this.replaceChildren(this.legend, this.holder);
    this.drawLegend(null);
    this.plot = new uPlot(this.options(), this.data(), this.holder);
    this.sizes = new ResizeObserver(() => this.plot.setSize({width: this.holder.clientWidth, height: HEIGHT}));
    this.sizes.observe(this.holder);
  }

  disconnectedCallback() {
    this.sizes.disconnect();
    this.plot.destroy();
  }

  /** Called by patch, in place of replacing this element. */
  updateFrom(fresh) {
    this.spec = fresh.spec;
    this.plot.setData(this.data());
    this.drawLegend(this.plot.cursor.idx ?? null);
  }

  data() {
    return [this.spec.times, ...this.spec.series.map(series => series.values)];
  }

  drawLegend(at) {
    const {series, format, times} = this.spec;
    const shown = value => (value === null || value === undefined ? '–' : format(value));
    patch(this.legend,
      series.map(({label, state, values, summary}) =>
        h('li', {'data-state': state}, h('i'), label, h('strong', null, at === null ? summary : shown(values[at])))),
      at !== null && h('li.at', null, new Date(times[at] * 1000).toLocaleTimeString()));
  }

  options() {
    const colour = index => getComputedStyle(this.legend.children[index].firstChild).backgroundColor;
    const axis = {
      stroke: () => getComputedStyle(this.legend).color,
      font: '11px ' + getComputedStyle(this).fontFamily,
      ticks: {show: false},
    };
    const minutes = seconds => new Date(seconds * 1000).toTimeString().slice(0, 5);
    return {
      width: this.holder.clientWidth,
      height: HEIGHT,
      padding: [8, 16, 0, 0],
      legend: {show: false},
      cursor: {y: false, drag: {x: false}, points: {show: false}},
      hooks: {setCursor: [plot => this.drawLegend(plot.cursor.idx ?? null)]},
      scales: {y: {range: (plot, min, max) => [0, max > 0 ? max * 1.1 : 1]}},
      axes: [
        {...axis, size: 26, space: 64, grid: {show: false}, incrs: [60, 120, 300, 600, 900, 1800],
          values: (plot, ticks) => ticks.map(minutes)},
        {...axis, size: 58, space: 36, grid: {stroke: () => getComputedStyle(this.holder).borderColor, width: 1},
          values: (plot, ticks) => ticks.map(this.spec.format)},
      ],
      series: [{}, ...this.spec.series.map(({filled}, index) => ({
        stroke: () => colour(index),
        fill: filled ? () => colour(index).replace('rgb(', 'rgba(').replace(')', ', 0.12)') : undefined,
        width: 1.75,
        points: {show: !filled, size: 3, space: 0, fill: () => colour(index)},
      }))],
    };
  }
});
