package dev.eventweaver.agent.control.channel;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.net.SocketTimeoutException;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import java.time.Duration;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Messages over a socket, one a line. One thread may receive while others send. */
public final class Connection implements Closeable {
  /** The JDK copies each write through a native buffer of its size, which the thread then keeps. */
  private static final int CHUNK = 16 << 10;

  private final SocketChannel channel;
  private final int maxBytes;
  private final ByteBuffer input = ByteBuffer.allocate(CHUNK).flip();
  private final ByteArrayOutputStream line = new ByteArrayOutputStream();

  private volatile UnaryOperator<Message> supplement = UnaryOperator.identity();

  /** A line of more than so many bytes is refused as soon as they have come. */
  public Connection(SocketChannel channel, int maxBytes) {
    this.channel = channel;
    this.maxBytes = maxBytes;
  }

  /** The next message, or null once the peer has no more. */
  public @Nullable Message receive() throws IOException {
    while (!completeLine()) {
      if (!fill()) {
        return null;
      }
    }
    return takeLine();
  }

  /**
   * The same within a time limit, during which no thread may send.
   *
   * @throws SocketTimeoutException if the time runs out; what came so far is kept
   */
  public @Nullable Message receive(Duration limit) throws IOException {
    long deadline = System.nanoTime() + limit.toNanos();
    while (!completeLine()) {
      awaitInput(deadline);
      if (!fill()) {
        return null;
      }
    }
    return takeLine();
  }

  /** Has something added to each message that is sent from now on. */
  public void supplement(UnaryOperator<Message> addition) {
    supplement = addition;
  }

  /** Blocks for as long as the peer does not read. */
  public synchronized void send(Message message) throws IOException {
    byte[] bytes = (supplement.apply(message) + "\n").getBytes(UTF_8);
    for (int sent = 0; sent < bytes.length; ) {
      sent += channel.write(ByteBuffer.wrap(bytes, sent, Math.min(CHUNK, bytes.length - sent)));
    }
  }

  /** Sends a message once a step is done, ahead of whatever that step makes other threads send. */
  public synchronized void sendAfter(Runnable step, Message message) throws IOException {
    step.run();
    send(message);
  }

  /** Makes it seem that the peer has no more to say. Sending still works. */
  void stopReceiving() {
    try {
      channel.shutdownInput();
    } catch (IOException alreadyClosed) {
      // Then nobody is receiving.
    }
  }

  /** Says that there is no more to send, and skips what comes until the peer closes. */
  public void awaitEnd(Duration limit) throws IOException {
    long deadline = System.nanoTime() + limit.toNanos();
    channel.shutdownOutput();
    do {
      awaitInput(deadline);
    } while (fill());
  }

  /** Also frees a thread that is blocked in {@link #send}. */
  @Override
  public void close() {
    try {
      channel.close();
    } catch (IOException e) {
      // The socket is released all the same.
    }
  }

  private boolean completeLine() {
    while (input.hasRemaining()) {
      byte next = input.get();
      if (next == '\n') {
        return true;
      }
      if (line.size() == maxBytes) {
        throw new CommandFailure(
            "A message on the control channel is over " + maxBytes + " bytes. Send less at once.");
      }
      line.write(next);
    }
    return false;
  }

  private Message takeLine() {
    String text = line.toString(UTF_8);
    line.reset();
    return Message.parse(text);
  }

  private boolean fill() throws IOException {
    int count = channel.read(input.clear());
    input.flip();
    return count >= 0;
  }

  /** A Unix domain channel has no read timeout of its own. */
  private void awaitInput(long deadline) throws IOException {
    long millis = (deadline - System.nanoTime()) / 1_000_000;
    channel.configureBlocking(false);
    try (Selector selector = Selector.open()) {
      channel.register(selector, SelectionKey.OP_READ);
      if (millis <= 0 || selector.select(millis) == 0) {
        throw new SocketTimeoutException();
      }
    } finally {
      channel.configureBlocking(true);
    }
  }
}
