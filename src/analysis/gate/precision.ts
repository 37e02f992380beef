// How narrow the gate makes an interval before it stops timing a case.

/** As a share of the threshold. With it, a change of twice the threshold is caught in over 19 runs of 20. */
export const GATE_PRECISION = 0.35;

/** An interval that reaches only this share of the way from the ratio to the threshold leaves no doubt of the verdict. */
const MARGIN_SHARE = 2 / 3;

/** The precision that is enough for a ratio this far from the threshold, on either side of 1. */
export function precisionForMargin(ratio: number, threshold: number): number {
  return Math.expm1(MARGIN_SHARE * Math.abs(Math.abs(Math.log(ratio)) - Math.log1p(threshold)));
}
