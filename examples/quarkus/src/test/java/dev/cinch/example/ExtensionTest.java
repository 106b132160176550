package dev.cinch.example;

import static org.assertj.core.api.Assertions.assertThat;

import io.quarkus.test.junit.QuarkusTest;
import java.io.InputStream;
import java.net.http.HttpClient.Version;
import java.net.http.HttpResponse;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@QuarkusTest
class ExtensionTest extends MountedCases {
  @ParameterizedTest
  @ValueSource(strings = {"/rest/page", "/templates/now", "/templates/worker", "/templates/later"})
  void aTemplateHasTheNonceOnAnyThread(String path) throws Exception {
    HttpResponse<InputStream> page = new Client(base, Version.HTTP_1_1).get(path, "gzip");
    assertThat(page.headers().firstValue("Content-Security-Policy").orElseThrow())
        .contains("'nonce-" + Client.text(page).split("\"")[1] + "'");
  }
}
