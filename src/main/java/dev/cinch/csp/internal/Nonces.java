package dev.cinch.csp.internal;

import dev.cinch.internal.Randomness;
import io.vertx.ext.web.RoutingContext;
import java.util.Base64;

/** Makes nonces, and keeps one for each response. */
public final class Nonces {
  public static final String KEY = "cspNonce";

  // An application may fill its template data from a request, so the header does not read that key.
  private static final String OWN_KEY = "dev.cinch.csp.nonce";
  // 144 bits are 24 characters with no padding, in an alphabet that HTML escaping leaves alone.
  private static final int BYTES = 18;
  private static final int LENGTH = 24;
  private static final int BATCH = 32;

  // One call for a batch costs about as much as one for a single nonce.
  private static final ThreadLocal<Nonces> BATCHES = ThreadLocal.withInitial(Nonces::new);

  private String unused = "";
  private int position;

  private Nonces() {}

  public static String of(RoutingContext ctx) {
    String nonce = ctx.get(OWN_KEY);
    if (nonce == null) {
      nonce = BATCHES.get().next();
      ctx.put(OWN_KEY, nonce).put(KEY, nonce);
    }
    return nonce;
  }

  private String next() {
    if (position == unused.length()) {
      byte[] random = new byte[BYTES * BATCH];
      Randomness.source().nextBytes(random);
      unused = Base64.getUrlEncoder().encodeToString(random);
      position = 0;
    }
    position += LENGTH;
    return unused.substring(position - LENGTH, position);
  }
}
