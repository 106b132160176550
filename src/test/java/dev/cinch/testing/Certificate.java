package dev.cinch.testing;

import io.vertx.core.buffer.Buffer;
import io.vertx.core.net.PfxOptions;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;

/** A self-signed certificate for localhost, made once a run by the JDK's keytool. */
public final class Certificate {
  private static final String PASSWORD = "not-a-secret";
  private static final byte[] STORE = generate();

  private Certificate() {}

  public static PfxOptions options() {
    return new PfxOptions().setValue(Buffer.buffer(STORE)).setPassword(PASSWORD);
  }

  /** The base64 SHA-256 of the public key, by which Chromium can be told to trust it. */
  public static String publicKeyHash() {
    try {
      KeyStore store = KeyStore.getInstance("PKCS12");
      store.load(new ByteArrayInputStream(STORE), PASSWORD.toCharArray());
      byte[] key = store.getCertificate("test").getPublicKey().getEncoded();
      return Base64.getEncoder().encodeToString(MessageDigest.getInstance("SHA-256").digest(key));
    } catch (IOException | GeneralSecurityException e) {
      throw new AssertionError(e);
    }
  }

  private static byte[] generate() {
    try {
      Path file = Files.createTempDirectory("cinch").resolve("test.p12");
      List<String> command =
          new ArrayList<>(
              List.of(
                  Path.of(System.getProperty("java.home"), "bin", "keytool").toString(),
                  "-keystore",
                  file.toString(),
                  "-storepass",
                  PASSWORD));
      command.addAll(
          List.of(
              "-genkeypair -alias test -keyalg EC -validity 2 -dname CN=localhost -ext san=dns:localhost,ip:127.0.0.1"
                  .split(" ")));
      new ProcessBuilder(command).start().waitFor();
      byte[] store = Files.readAllBytes(file);
      Files.delete(file);
      Files.delete(file.getParent());
      return store;
    } catch (IOException | InterruptedException e) {
      throw new AssertionError(e);
    }
  }
}
