package dev.cinch.compression;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cinch.testing.Reply;
import dev.cinch.testing.Samples;
import dev.cinch.testing.Site;
import io.reactivex.rxjava3.core.Flowable;
import io.vertx.core.buffer.Buffer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

@Tag("latest")
class RxJavaIT {
  @RegisterExtension final Site site = new Site().use(CompressionHandler.create());

  @Test
  void aSynchronousFlowableIsSentWhole() {
    site.text(
        "/",
        response ->
            io.vertx.rxjava3.core.http.HttpServerResponse.newInstance(response)
                .send(Flowable.range(0, 100).map(row -> Buffer.buffer(Samples.text(row, 50)))));
    Reply reply = site.getAs("gzip", "/");
    assertThat(reply.coding()).isEqualTo("gzip");
    assertThat(reply.text())
        .isEqualTo(
            IntStream.range(0, 100)
                .mapToObj(row -> Samples.text(row, 50))
                .collect(Collectors.joining()));
  }
}
