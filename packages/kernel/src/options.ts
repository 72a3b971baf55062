import { z } from 'zod';
import { brand } from './brand';
import type { Capability } from './capability';
import type { InputFile } from './services';

/** A component as an experiment writes it: a bare name, or a map of `use` and its options. */
export type ComponentSpec = string | { readonly use: string; readonly [option: string]: unknown };

/** What a slot parses to. The runtime builds the component and puts it in this object's place. */
export class SlotRequest {
  constructor(
    readonly kind: string,
    readonly capability: Capability,
    readonly spec: ComponentSpec,
  ) {}
}

/** What a file option parses to. The runtime opens the file and puts it in this object's place. */
export class FileRequest {
  constructor(readonly path: string) {}
}

brand(SlotRequest, 'SlotRequest');
brand(FileRequest, 'FileRequest');

/** The `ergode` key of a schema's metadata, which marks slots and files for `describe` and `schema`. */
export type OptionRole =
  { readonly role: 'slot'; readonly kind: string; readonly capability: string } | { readonly role: 'file' };

function isComponentSpec(value: unknown): value is ComponentSpec {
  if (typeof value === 'string') return true;
  return typeof value === 'object' && value !== null && 'use' in value && typeof value.use === 'string';
}

/** An option that holds another component. Give it a default with `.prefault('name')`. */
export function slot<T>(kind: string, capability: Capability<T>): z.ZodType<T, ComponentSpec> {
  const ergode: OptionRole = { role: 'slot', kind, capability: capability.name };
  return z
    .custom<ComponentSpec>(isComponentSpec, `expected the name of a component (${kind}), or a map with "use: NAME"`)
    .meta({ ergode })
    .transform((spec) => new SlotRequest(kind, capability, spec) as T);
}

/** An option that names a file to read, relative to the experiment file. */
export function inputFile(): z.ZodType<InputFile, string> {
  const ergode: OptionRole = { role: 'file' };
  return z
    .string()
    .min(1)
    .meta({ ergode })
    .transform((path) => new FileRequest(path) as unknown as InputFile);
}
