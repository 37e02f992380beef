// jStat ships no types. These are the functions that are used.
declare module 'jstat' {
  const jStat: {
    normal: Record<'cdf' | 'inv', (value: number, mean: number, deviation: number) => number>;
    studentt: { inv(probability: number, degreesOfFreedom: number): number };
  };
  export default jStat;
}
