/** Gives a function that lends one array again and again: at least as long as asked, and with stale contents. */
export function scratch<T extends { readonly length: number }>(Type: new (length: number) => T): (length: number) => T {
  let array = new Type(0);
  return (length) => (array.length >= length ? array : (array = new Type(Math.ceil(1.5 * length))));
}
