import { isAbsolute, join, parse } from 'node:path';
import { type Context, type Files, filesService, type Service } from '@ergode/kernel';
import type { PointSource } from './source';

/** Below the point's folder if it has one and the path stays there. Otherwise `draws.csv` becomes `draws-007.csv`. */
function pathOfPoint(path: string, { name, outputDirectory }: PointSource): string {
  const leaves = isAbsolute(path) || path.split(/[\\/]/).includes('..');
  if (outputDirectory !== undefined && !leaves) return join(outputDirectory, path);
  const { ext } = parse(path);
  return `${path.slice(0, path.length - ext.length)}-${name}${ext}`;
}

/** Keeps the files that a point writes apart from those of the others. It reads the same files as a lone run. */
export function withPointFiles(context: Context, point: PointSource): Context {
  const files = context.service(filesService);
  const own: Files = {
    open: (path) => files.open(path),
    write: (path, chunks) => files.write(pathOfPoint(path, point), chunks),
  };
  const service = <T>(key: Service<T>): T => (key.name === filesService.name ? (own as T) : context.service(key));
  return { ...context, service };
}
