package dev.cinch.reporting;

import static dev.cinch.testing.Waiting.await;
import static dev.cinch.testing.Waiting.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.hazelcast.config.Config;
import com.hazelcast.config.NetworkConfig;
import dev.cinch.testing.Site;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.json.JsonObject;
import io.vertx.spi.cluster.hazelcast.ConfigUtil;
import io.vertx.spi.cluster.hazelcast.HazelcastClusterManager;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

@Tag("latest")
class ClusterIT {
  @RegisterExtension final Site site = new Site();

  @Test
  void oneDigestSeesTheReportsOfEveryNode() throws IOException {
    List<Integer> ports;
    try (ServerSocket first = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
        ServerSocket second = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      ports = List.of(first.getLocalPort(), second.getLocalPort());
    }
    List<Vertx> nodes = new ArrayList<>();
    try {
      ports.forEach(port -> nodes.add(Node.start(port, ports)));
      ReportDigest digest = ReportDigest.create();
      await(
          nodes
              .get(1)
              .eventBus()
              .<JsonObject>consumer(
                  "reports", message -> digest.handle(Report.fromJson(message.body())))
              .completion());
      for (int node = 0; node < nodes.size(); node++) {
        site.router
            .route("/" + node)
            .handler(ReportCollector.create(ReportSinks.eventBus(nodes.get(node), "reports")));
        site.send(
            HttpMethod.POST,
            "/" + node,
            "{\"csp-report\":{\"blocked-uri\":\"é\",\"line-number\":%d}}"
                .formatted(node)
                .getBytes(UTF_8));
      }
      eventually(
          "both are counted", () -> digest.groups().stream().anyMatch(group -> group.count() == 2));
      assertThat(digest.groups().get(0).blocked()).isEqualTo("é");
      assertThat(digest.groups().get(0).samples()).containsExactlyInAnyOrder("line 0", "line 1");
    } finally {
      nodes.forEach(node -> await(node.close()));
    }
  }

  /** On loopback alone: it finds no other member, and tells nobody that it runs. */
  private static final class Node {
    static Vertx start(int port, List<Integer> members) {
      Config config =
          ConfigUtil.loadConfig()
              .setProperty("hazelcast.phone.home.enabled", "false")
              .setProperty("hazelcast.socket.bind.any", "false")
              .setProperty("hazelcast.local.localAddress", "127.0.0.1")
              .setProperty("hazelcast.logging.type", "none")
              .setProperty("hazelcast.wait.seconds.before.join", "0");
      NetworkConfig network = config.getNetworkConfig().setPort(port).setPortAutoIncrement(false);
      network.getInterfaces().setEnabled(true).setInterfaces(List.of("127.0.0.1"));
      network.getJoin().getMulticastConfig().setEnabled(false);
      network.getJoin().getAutoDetectionConfig().setEnabled(false);
      network
          .getJoin()
          .getTcpIpConfig()
          .setEnabled(true)
          .setMembers(members.stream().map(member -> "127.0.0.1:" + member).toList());
      VertxOptions options = new VertxOptions().setEventLoopPoolSize(1);
      options.getEventBusOptions().setHost("127.0.0.1").setClusterPublicHost("127.0.0.1");
      return await(
          Vertx.builder()
              .with(options)
              .withClusterManager(new HazelcastClusterManager(config))
              .buildClustered());
    }
  }
}
