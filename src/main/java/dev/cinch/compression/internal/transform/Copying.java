package dev.cinch.compression.internal.transform;

/**
 * When Vert.x would copy a buffer during the write, so that the writer may reuse it at once. A
 * queue has to copy then too. Otherwise Vert.x keeps the buffer itself, and one may wait for many
 * clients.
 */
public enum Copying {
  ALWAYS,
  UNLESS_FULL,
  NEVER
}
