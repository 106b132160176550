package dev.cinch.bench;

import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import org.eclipse.jetty.compression.server.CompressionHandler;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.server.Handler;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.util.Callback;

/** The benchmark's routes on Jetty, with its compression handler at its defaults. */
final class JettyServer extends Handler.Abstract.NonBlocking {
  public static void main(String[] args) throws Exception {

    Server server = new Server(new InetSocketAddress("127.0.0.1", 0));
    server.setHandler(new CompressionHandler(new JettyServer()));
    server.start();
    System.out.println(server.getURI().getPort());
  }

  @Override
  public boolean handle(Request request, Response response, Callback callback) {
    String path = request.getHttpURI().getPath();
    Payload payload = Payload.valueOf(path.substring(path.lastIndexOf('/') + 1));
    response.getHeaders().put(HttpHeader.CONTENT_TYPE, payload.type);
    response.write(
        true,
        ByteBuffer.wrap(path.startsWith("/fresh/") ? payload.freshBytes() : payload.bytes),
        callback);
    return true;
  }
}
