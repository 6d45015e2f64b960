package dev.errand;

/** What became of a call when it was submitted. */
public enum Disposition {
  /** The call was stored as a new run. */
  ACCEPTED,
  /** Another run holds the call's key, so nothing was stored. The handle refers to that run. */
  DUPLICATE,
  /** The call replaced an earlier one, through {@link Call#replacing} or a {@link Debounce}. */
  REPLACED,
  /** A limit dropped the call. It was not stored, and its handle is already cancelled. */
  DROPPED,
  /** The call matched a strike. It was not stored, and its handle is already cancelled. */
  STRUCK
}
