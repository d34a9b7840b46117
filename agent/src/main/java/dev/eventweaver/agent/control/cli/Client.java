package dev.eventweaver.agent.control.cli;

import dev.eventweaver.agent.control.Connection;
import dev.eventweaver.agent.control.Failure;
import dev.eventweaver.agent.control.Message;
import dev.eventweaver.agent.control.Protocol;
import dev.eventweaver.agent.control.cli.process.Jvm;
import java.io.IOException;
import java.net.ConnectException;
import java.net.SocketTimeoutException;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** The command line's end of a connection to an agent. Whatever goes wrong is a {@link Failure}. */
final class Client implements AutoCloseable {
  private static final int MAX_REPLY_BYTES = 256 << 20;
  private static final Duration TIME_TO_OPEN = Duration.ofSeconds(5);

  private final Jvm jvm;
  private final Connection connection;
  private String version = "";

  private Client(Jvm jvm, SocketChannel channel) {
    this.jvm = jvm;
    connection = new Connection(channel, MAX_REPLY_BYTES);
  }

  /** Null if no agent listens in that JVM. */
  static @Nullable Client connect(Jvm jvm, Path parent) throws IOException {
    jvm.requireRunning();
    Path socket = jvm.socket(parent, TIME_TO_OPEN);
    if (socket == null) {
      return null;
    }
    try {
      Client client = new Client(jvm, SocketChannel.open(UnixDomainSocketAddress.of(socket)));
      client.awaitGreeting();
      return client;
    } catch (ConnectException leftByAnEarlierProcess) {
      return null;
    }
  }

  /** The version of the agent. */
  String version() {
    return version;
  }

  /** Sends a request and waits for the reply, which may take as long as a drain. */
  Message ask(Message request) {
    try {
      connection.send(request);
    } catch (IOException e) {
      // The agent may have said why before it closed.
    }
    return receive();
  }

  Message receive() {
    try {
      return checked(connection.receive());
    } catch (IOException e) {
      throw lost();
    }
  }

  /** Null if nothing came in that time. */
  @Nullable Message poll(Duration time) {
    try {
      return checked(connection.receive(time));
    } catch (SocketTimeoutException e) {
      return null;
    } catch (IOException e) {
      throw lost();
    }
  }

  @Override
  public void close() {
    connection.close();
  }

  private void awaitGreeting() {
    Message greeting = poll(Protocol.PATIENCE);
    if (greeting == null) {
      throw new Failure(
          jvm
              + " did not answer in "
              + Protocol.PATIENCE.toSeconds()
              + " s. It may be frozen or out of memory; try again later.");
    }
    version = greeting.text("version");
    if (greeting.number("protocol") != Protocol.VERSION) {
      throw new Failure(
          jvm
              + " runs Eventweaver "
              + version
              + ", which speaks another protocol. Use the jar of that version.");
    }
  }

  private Message checked(@Nullable Message message) {
    if (message == null) {
      throw lost();
    }
    if (message.has("error")) {
      throw new Failure(message.text("error"));
    }
    return message;
  }

  private Failure lost() {
    return new Failure(
        "The connection to "
            + jvm
            + " ended early: it exited, or the agent was detached. The ps command shows which.");
  }
}
