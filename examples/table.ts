// Separate chaining in arrays, as a table for hashbench. Replace it with your own.
import { defineTable, probe } from 'hashbench';

class Buckets {
  size = 0;
  /** Each bucket is its keys and values, in turn. */
  private buckets: number[][];

  constructor(count: number) {
    this.buckets = Array.from({ length: count }, () => []);
  }

  private bucketOf(key: number): number[] {
    return this.buckets[Math.imul(key, 0x9e3779b1) >>> (Math.clz32(this.buckets.length) + 1)] as number[];
  }

  private placeIn(bucket: number[], key: number): number {
    for (let place = 0; ; place += 2) {
      // This counts a probe. The call is removed from the code that is timed.
      probe();
      if (place === bucket.length || bucket[place] === key) return place;
    }
  }

  get(key: number): number | undefined {
    const bucket = this.bucketOf(key);
    return bucket[this.placeIn(bucket, key) + 1];
  }

  set(key: number, value: number): void {
    const bucket = this.bucketOf(key);
    const place = this.placeIn(bucket, key);
    if (place === bucket.length) this.size++;
    bucket[place] = key;
    bucket[place + 1] = value;
    if (this.size > this.buckets.length) this.grow();
  }

  delete(key: number): boolean {
    const bucket = this.bucketOf(key);
    const wasThere = bucket.splice(this.placeIn(bucket, key), 2).length > 0;
    if (wasThere) this.size--;
    return wasThere;
  }

  *[Symbol.iterator](): Iterator<[number, number]> {
    for (const bucket of this.buckets) {
      for (let place = 0; place < bucket.length; place += 2)
        yield [bucket[place] as number, bucket[place + 1] as number];
    }
  }

  private grow(): void {
    const larger = new Buckets(2 * this.buckets.length);
    for (const [key, value] of this) larger.set(key, value);
    this.buckets = larger.buckets;
  }
}

export default defineTable({
  name: 'mine',
  keyTypes: ['u32'],
  create: ({ slots }) => new Buckets(slots),
});
