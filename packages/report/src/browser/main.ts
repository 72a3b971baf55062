// The script of report.html. The build bundles it with Observable Plot, and Node never runs it.
import type { Figure } from '../page/figure';
import { drawCurves, drawHistogram, drawRanks, drawTrace } from './lines';
import { drawField, drawHeatMap } from './maps';

function draw(figure: Figure, width: number): Element[] {
  switch (figure.type) {
    case 'trace':
      return drawTrace(figure, width);
    case 'curves':
      return drawCurves(figure, width);
    case 'histogram':
      return drawHistogram(figure, width);
    case 'ranks':
      return drawRanks(figure, width);
    case 'heat-map':
      return drawHeatMap(figure, width);
    case 'field':
      return drawField(figure, width);
  }
}

const places = Array.from(document.querySelectorAll('.plot'));
let drawnWidth = 0;

/** Plots are drawn at their true width, so that their text keeps its size on a phone. */
function drawAll(): void {
  const width = places[0].clientWidth || 420;
  if (width === drawnWidth) return;
  drawnWidth = width;
  for (const place of places) {
    try {
      const figure = JSON.parse(place.parentElement?.querySelector('script')?.textContent ?? '') as Figure;
      place.replaceChildren(...draw(figure, width));
    } catch (error) {
      place.textContent = `This plot could not be drawn: ${String(error)}`;
      console.error(error);
    }
  }
}

drawAll();
addEventListener('resize', drawAll);
