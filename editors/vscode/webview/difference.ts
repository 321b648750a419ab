/** The page of the comparison: the verdict, the input and the answer set, and the button that keeps them as a test. */

import type { FromPage, ToPage } from '../src/differenceData';
import { button, html, sentence } from './dom';
import { drawExplanation } from './explanation';

declare function acquireVsCodeApi(): { postMessage(message: FromPage): void };

const extension = acquireVsCodeApi();
const again = button('Compare again', () => {
  extension.postMessage({ type: 'compare' });
});
const save = button('Save as an instance with its claim', () => {
  extension.postMessage({ type: 'save' });
});
const content = html('div', { class: 'explanation', 'aria-live': 'polite' });

window.addEventListener('message', ({ data }: MessageEvent<ToPage>) => {
  save.hidden = data.type === 'remark' || !data.comparison.test;
  if (data.type === 'remark') {
    content.replaceChildren(html('p', {}, ...sentence(data.text)));
    return;
  }
  const lines = drawExplanation(data.comparison.explanation, (location) => {
    extension.postMessage({ type: 'reveal', location });
  });
  content.replaceChildren(...lines);
});

save.hidden = true;
document.body.append(html('header', {}, again, save), html('main', {}, content));
extension.postMessage({ type: 'compare' });
