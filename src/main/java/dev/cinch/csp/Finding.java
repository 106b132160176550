package dev.cinch.csp;

/**
 * A weakness of a policy that is legal, from {@link ContentSecurityPolicy#lint()}.
 *
 * @param severity how much it matters
 * @param directive where it is, or the directive that is missing
 * @param problem what a browser will do
 * @param remedy what to change
 */
public record Finding(Severity severity, String directive, String problem, String remedy) {
  /** How much a finding matters, the gravest first. */
  public enum Severity {
    /** Injected script can run. */
    HIGH,
    /** A protection is weaker than it looks, or is not in force. */
    MEDIUM,
    /** Harmless, but of no use. */
    LOW
  }

  @Override
  public String toString() {
    return severity + " " + directive + ": " + problem + "; " + remedy;
  }
}
