package dev.eventweaver.tests.control;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.security.auth.module.UnixSystem;
import dev.eventweaver.testing.Child;
import java.io.BufferedReader;
import java.io.IOException;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;

/** A bare client of a child's control channel, for what is too many or too wrong for the CLI. */
final class Wire implements AutoCloseable {
  final String greeting;
  private final SocketChannel channel;
  private final BufferedReader in;

  Wire(Child target) throws IOException {
    channel = SocketChannel.open(UnixDomainSocketAddress.of(socket(Path.of("/tmp"), target)));
    in = new BufferedReader(Channels.newReader(channel, UTF_8));
    greeting = in.readLine();
  }

  static Path directory(Path parent) {
    return parent.resolve("eventweaver-" + new UnixSystem().getUid());
  }

  static Path socket(Path parent, Child target) {
    return directory(parent).resolve(target.pid() + ".sock");
  }

  /** One request, written with single quotes, on a connection of its own. */
  static String ask(Child target, String request) throws IOException {
    try (Wire wire = new Wire(target)) {
      return wire.send(request.replace('\'', '"') + "\n");
    }
  }

  /** Returns the next line that the agent sends. */
  String send(String text) throws IOException {
    channel.write(ByteBuffer.wrap(text.getBytes(UTF_8)));
    return in.readLine();
  }

  @Override
  public void close() throws IOException {
    channel.close();
  }
}
