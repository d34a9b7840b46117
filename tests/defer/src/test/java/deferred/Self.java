package deferred;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.security.auth.module.UnixSystem;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/** What the programs here share: threads, waiting, and commands to their own agent. */
final class Self {
  private static volatile boolean open;

  private Self() {}

  interface Work {
    void run(int thread) throws Exception;
  }

  static void onThreads(int count, Work work) throws InterruptedException {
    List<Thread> threads = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      int index = i;
      threads.add(
          start(
              "publisher-" + i,
              () -> {
                work.run(index);
                return null;
              }));
    }
    for (Thread thread : threads) {
      thread.join();
    }
  }

  static Thread start(String name, Callable<?> work) {
    Thread thread =
        new Thread(
            () -> {
              try {
                work.call();
              } catch (Throwable e) {
                e.printStackTrace();
                Runtime.getRuntime().halt(1);
              }
            },
            name);
    thread.start();
    return thread;
  }

  static void await(CountDownLatch latch) {
    try {
      latch.await();
    } catch (InterruptedException e) {
      throw new IllegalStateException(e);
    }
  }

  static void until(BooleanSupplier condition) {
    while (!condition.getAsBoolean()) {
      LockSupport.parkNanos(1_000_000);
    }
  }

  static boolean onWorker() {
    return Thread.currentThread().getName().startsWith("eventweaver-worker");
  }

  /** Far quicker than the command line, so that switches can come thick and fast. */
  static void mode(String mode, String pattern) {
    ask("{'command':'mode','mode':'" + mode + "','pattern':'" + pattern + "'}");
  }

  private static boolean isOpen(Path socket) {
    if (!open) {
      try (SocketChannel channel = SocketChannel.open(UnixDomainSocketAddress.of(socket))) {
        open = channel.isConnected();
      } catch (IOException notYet) {
        return false;
      }
    }
    return open;
  }

  static String ask(String request) {
    Path socket =
        Path.of(
            "/tmp/eventweaver-" + new UnixSystem().getUid(),
            ProcessHandle.current().pid() + ".sock");
    until(() -> isOpen(socket));
    try (SocketChannel channel = SocketChannel.open(UnixDomainSocketAddress.of(socket))) {
      BufferedReader in = new BufferedReader(Channels.newReader(channel, UTF_8));
      in.readLine();
      channel.write(ByteBuffer.wrap((request.replace('\'', '"') + "\n").getBytes(UTF_8)));
      String reply = in.readLine();
      if (reply.startsWith("{\"error\"")) {
        throw new IllegalStateException(reply);
      }
      return reply;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
