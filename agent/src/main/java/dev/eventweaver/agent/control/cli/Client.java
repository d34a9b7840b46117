package dev.eventweaver.agent.control.cli;

import dev.eventweaver.agent.control.channel.CommandFailure;
import dev.eventweaver.agent.control.channel.Connection;
import dev.eventweaver.agent.control.channel.Message;
import dev.eventweaver.agent.control.channel.Protocol;
import dev.eventweaver.agent.control.cli.process.Attacher;
import dev.eventweaver.agent.control.cli.process.Jvm;
import dev.eventweaver.agent.support.log.Terminal;
import java.io.IOException;
import java.net.SocketException;
import java.net.SocketTimeoutException;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * The command line's end of a connection to an agent. Whatever goes wrong is a {@link
 * CommandFailure}.
 */
final class Client implements AutoCloseable {
  private static final int MAX_REPLY_BYTES = 256 << 20;
  private static final Duration TIME_TO_OPEN = Duration.ofSeconds(5);
  private static final Duration TIME_TO_DETACH = Duration.ofMinutes(1);

  /** Each may meet an agent that another command's {@code --attach} is just taking out. */
  private static final int MAX_LOADS = 4;

  private final Jvm jvm;
  private final Connection connection;
  private String version = "";
  private boolean temporary;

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
      return client.awaitGreeting() ? client : null;
    } catch (SocketException closedOrLeftByAnEarlierProcess) {
      return null;
    }
  }

  /** Loads the agent with this argument, and connects to it. */
  static Client load(Jvm jvm, String argument, Path parent) throws IOException {
    for (int loads = 0; loads < MAX_LOADS; loads++) {
      Attacher.load(jvm, argument, parent);
      Client client = connect(jvm, parent);
      if (client != null) {
        return client;
      }
      // The likeliest cause shows from here as well.
      jvm.directory(parent).create();
      if (jvm.command().hasAgentWithoutChannel()) {
        break;
      }
    }
    throw new CommandFailure(
        "The agent in "
            + jvm
            + " opened no control channel, so nothing was done. Its stderr may say why. If it runs with control=off, attach with control=on.");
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
      Message message;
      do {
        message = checked(connection.receive());
      } while (isNote(message));
      return message;
    } catch (IOException e) {
      throw lost();
    }
  }

  /** Null if nothing came in that time. */
  @Nullable Message poll(Duration time) {
    try {
      Message message;
      do {
        message = checked(connection.receive(time));
      } while (isNote(message));
      return message;
    } catch (SocketTimeoutException e) {
      return null;
    } catch (IOException e) {
      throw lost();
    }
  }

  /** If the agent leaves with this connection, returns once it has left. */
  @Override
  public void close() {
    try (connection) {
      if (temporary) {
        connection.awaitEnd(TIME_TO_DETACH);
      }
    } catch (SocketTimeoutException e) {
      Terminal.say("The agent is still detaching itself from " + jvm + ".");
    } catch (IOException e) {
      // The other end has gone.
    }
  }

  private static boolean isNote(Message message) {
    if (message.has("note")) {
      Terminal.say(message.text("note"));
    }
    return message.has("note");
  }

  /** False if the agent is leaving. */
  private boolean awaitGreeting() throws IOException {
    Message greeting;
    try {
      greeting = connection.receive(Protocol.PATIENCE);
    } catch (SocketTimeoutException e) {
      throw new CommandFailure(
          jvm
              + " did not answer in "
              + Protocol.PATIENCE.toSeconds()
              + " s. It may be frozen or out of memory; try again later.",
          e);
    }
    if (greeting == null || greeting.flag("leaving")) {
      connection.close();
      return false;
    }
    version = checked(greeting).text("version");
    temporary = greeting.flag("loan");
    if (greeting.number("protocol") != Protocol.VERSION) {
      throw new CommandFailure(
          jvm
              + " runs Eventweaver "
              + version
              + ", which speaks another protocol. Use the jar of that version.");
    }
    return true;
  }

  private Message checked(@Nullable Message message) {
    if (message == null) {
      throw lost();
    }
    if (message.has("unseen")) {
      message.texts("unseen").forEach(Terminal::sayStanding);
    }
    if (message.has("error")) {
      throw new CommandFailure(message.text("error"));
    }
    return message;
  }

  private CommandFailure lost() {
    return new CommandFailure(
        "The connection to "
            + jvm
            + " ended early: it exited, or the agent was detached. The ps command shows which.");
  }
}
