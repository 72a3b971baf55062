/**
 * Makes `instanceof` know the same class from another copy of Ergode. A plugin package may have its own copy,
 * beside the one that runs it.
 */
export function brand(type: { readonly prototype: object }, name: string): void {
  const mark = Symbol.for(`ergode.${name}`);
  Object.defineProperty(type.prototype, mark, { value: true });
  Object.defineProperty(type, Symbol.hasInstance, {
    value(this: { readonly prototype: object }, value: unknown): boolean {
      if (typeof value !== 'object' || value === null) return false;
      // A subclass inherits this method, but not the brand.
      return this === type ? mark in value : Object.prototype.isPrototypeOf.call(this.prototype, value);
    },
  });
}
