/** Of the result file's format. Raised when an older file would no longer parse. */
export const SCHEMA_VERSION = 1;

/** Of what is measured. Raised when a workload or a calibration kernel changes what it does, or a time what it means. */
export const METHOD_VERSION = 3;
