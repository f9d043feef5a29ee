/** The page's line to the extension. */
import type { FromPage } from '../messages';

const api = acquireVsCodeApi();

export function post<Own>(message: FromPage<Own>): void {
  api.postMessage(message);
}

export function listen(receive: (message: never) => void): void {
  window.addEventListener('message', (event) => receive(event.data as never));
  post({ type: 'ready' });
}
