import { serveWorker } from '@ergode/runtime';
import { builtInPlugins } from './plugins';

await serveWorker(builtInPlugins);
