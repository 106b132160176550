package dev.cinch.internal;

import java.security.NoSuchAlgorithmException;
import java.security.SecureRandom;

/** Secure random numbers that never wait for the system once they have been seeded. */
public final class Randomness {
  private static final SecureRandom SOURCE = seeded();

  private Randomness() {}

  /** The first call seeds it, which may block: make that one at start-up. */
  public static SecureRandom source() {
    return SOURCE;
  }

  private static SecureRandom seeded() {
    SecureRandom random;
    try {
      // Unlike the default on Linux, it never reads a file again.
      random = SecureRandom.getInstance("DRBG");
    } catch (NoSuchAlgorithmException e) {
      random = new SecureRandom();
    }
    random.nextInt();
    return random;
  }
}
