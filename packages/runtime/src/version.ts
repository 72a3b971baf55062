// eslint-disable-next-line @nx/enforce-module-boundaries -- The root package, which users install, holds the version.
import { version } from '../../../package.json';

export const VERSION: string = version;
