// Student's t, for stored runs: they are too few for a test by ranks.
import jStat from 'jstat';

/** The critical value that t exceeds with probability `alpha`. From 10,000 degrees of freedom on, it is the normal distribution's to within 0.1%. */
export function studentLimit(alpha: number, degreesOfFreedom: number): number {
  return -jStat.studentt.inv(alpha, Math.min(Math.max(degreesOfFreedom, 1), 1e4));
}
