// A Map that finds its oldest key with an iterator that it keeps, where a new one would pass over all the deleted entries.
class CursorMap extends Map {
  #cursor = super.entries();
  #oldest;

  delete(key) {
    if (key === this.#oldest?.[0]) this.#oldest = undefined;
    return super.delete(key);
  }

  *[Symbol.iterator]() {
    if (this.size === 0) return;
    this.#oldest ??= this.#cursor.next().value;
    yield this.#oldest;
    const rest = super.entries();
    rest.next();
    yield* rest;
  }
}

export default { name: 'cursor-map', create: () => new CursorMap(), workloads: ['trace'] };
