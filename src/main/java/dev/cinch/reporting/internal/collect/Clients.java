package dev.cinch.reporting.internal.collect;

import static java.util.Objects.requireNonNull;

import dev.cinch.internal.Forwarded;
import dev.cinch.internal.Randomness;
import dev.cinch.reporting.internal.Hashes;
import io.netty.util.NetUtil;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.net.SocketAddress;
import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.Objects;

/**
 * Sorts clients into a fixed number of slots, so that what is kept for each takes bounded memory.
 */
final class Clients {
  static final int SLOTS = 1 << 12;

  // Unknown to clients, so that none can pick an address that shares another's slot.
  private static final long SEED = Randomness.source().nextLong();

  private Clients() {}

  /** Goes by the address that the router gives, and so by {@code allowForward}. */
  static int slotOf(HttpServerRequest request) {
    SocketAddress address = Forwarded.remoteAddress(request);
    String host =
        address == null
            ? null
            : Objects.requireNonNullElse(address.hostAddress(), String.valueOf(address.host()));
    return (int) (Hashes.of(SEED, host == null ? "" : network(host)) & (SLOTS - 1));
  }

  /** One IPv6 client has a whole /64 to choose from. */
  private static String network(String host) {
    byte[] bytes = host.indexOf(':') < 0 ? null : NetUtil.createByteArrayFromIpAddressString(host);
    boolean isV6 = bytes != null && bytes.length == 16 && ByteBuffer.wrap(bytes).getLong() != 0;
    return isV6 ? HexFormat.of().formatHex(requireNonNull(bytes), 0, 8) : host;
  }
}
